package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"regexp"
)

var (
	orderID    = regexp.MustCompile(`^[A-Z0-9]{1,64}$`)
	errNoOrder = errors.New("no such order")
)

// order is kept in a file, which stands in for your database.
type order struct{ ID, Amount, Currency string }

func createOrder(amount, currency string) (order, error) {
	o := order{rand.Text(), amount, currency}
	text, err := json.Marshal(o)
	if err != nil {
		return o, err
	}
	if err := os.MkdirAll("orders", 0o700); err != nil {
		return o, err
	}
	return o, writeNew("orders/"+o.ID+".json", text)
}

func findOrder(id string) (o order, err error) {
	if !orderID.MatchString(id) {
		return o, errNoOrder
	}
	text, err := os.ReadFile("orders/" + id + ".json")
	if errors.Is(err, fs.ErrNotExist) {
		return o, errNoOrder
	} else if err != nil {
		return o, err
	}
	err = json.Unmarshal(text, &o)
	return o, err
}

func (o order) paid() bool {
	info, err := os.Stat("orders/" + o.ID + ".paid")
	return err == nil && info.Mode().IsRegular()
}

// markPaid is true for one caller only, however many call at once.
// In SQL: UPDATE orders SET paid = true WHERE id = ? AND NOT paid, and see whether a row changed.
func (o order) markPaid() (first bool, err error) {
	if err = writeNew("orders/"+o.ID+".paid", nil); errors.Is(err, fs.ErrExist) && o.paid() {
		return false, nil
	}
	return err == nil, err
}

// writeNew fails if the file exists.
func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Sync(), file.Close())
}
