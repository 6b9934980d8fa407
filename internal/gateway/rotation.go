package gateway

import (
	"errors"
	"maps"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

const previousPrefix = "previous_"

// AllFields are the settings of a driver's accounts.
func (d Driver) AllFields() []Field {
	fields := slices.Concat(CommonFields, d.Fields)
	for _, field := range d.Fields {
		if field.Signs {
			fields = append(fields, Field{Name: previousPrefix + field.Name, Label: field.PreviousLabel, Secret: true, Advanced: true})
		}
	}
	return fields
}

// open also lets messages be signed with the previous keys, while forms made under them are still being paid.
func (d Driver) open(setup Setup) (Port, error) {
	port, err := d.Open(setup)
	current, rotated := setup.Settings, false
	setup.Settings = maps.Clone(current)
	for _, field := range d.Fields {
		if previous := current[previousPrefix+field.Name]; previous != "" {
			setup.Settings[field.Name], rotated = previous, true
		}
	}
	if err != nil || !rotated {
		return port, err
	}
	previous, err := d.Open(setup)
	if invalid, ok := errors.AsType[*payment.Error](err); ok {
		invalid.Field = previousPrefix + invalid.Field
	}
	port.Page = rotatingPage{port.Page, previous.Page}
	return port, err
}

type rotatingPage struct {
	Page
	previous Page
}

func (p rotatingPage) ReadNotification(message Message) (Notice, error) {
	return underEither(message, p.Page.ReadNotification, p.previous.ReadNotification)
}

func (p rotatingPage) ReadReturn(message Message) (Notice, error) {
	return underEither(message, p.Page.ReadReturn, p.previous.ReadReturn)
}

func underEither(message Message, current, previous func(Message) (Notice, error)) (Notice, error) {
	notice, err := current(message)
	if errors.Is(err, wire.ErrSignature) {
		if notice, err := previous(message); err == nil {
			return notice, nil
		}
	}
	return notice, err
}
