package main

import (
	"cmp"
	"encoding"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alecthomas/kong"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

const recordedNames = "../../api/names.txt"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoReleasedNameGoesAway(t *testing.T) {
	text, err := os.ReadFile(recordedNames)
	must(t, err)
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	present := slices.Concat(flagNames(), settingNames(), sourceNames(t), columnNames(t),
		storedNames("payment", reflect.TypeFor[payment.Payment]()), storedNames("card", reflect.TypeFor[payment.Card]()))
	without := func(names, others []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) }), "\n")
	}
	if gone := without(recorded, present); gone != "" {
		t.Errorf("users depend on these:\n%s", gone)
	}
	if added := without(present, recorded); added != "" {
		t.Errorf("add these to %s, to be kept for good:\n%s", recordedNames, added)
	}
}

func flagNames() (names []string) {
	for _, command := range kong.Must(new(commands)).Model.Leaves(true) {
		names = append(names, "command "+command.Name)
		for _, flag := range command.Flags {
			names = append(names, strings.TrimSpace("flag "+command.Name+" --"+flag.Name+" "+flag.Default))
		}
	}
	return names
}

func settingNames() (names []string) {
	for _, table := range [][2]string{{"", ""}, {"keys.", "[[keys]]"}, {"webhooks.", "[[webhooks]]"}, {"mail.", "[mail]"}} {
		// The answer to an unknown key lists the known ones.
		_, err := config.Parse([]byte(table[1]+"\nunknown = 1"), "", nil)
		_, known, _ := strings.Cut(err.Error(), " has ")
		for name := range strings.SplitSeq(known, ", ") {
			names = append(names, "setting "+table[0]+name)
		}
	}
	for _, field := range gateway.CommonFields {
		names = append(names, "setting accounts."+field.Name)
	}
	for _, driver := range app.Registry(time.Now).Drivers {
		for _, field := range driver.AllFields() {
			if !slices.Contains(gateway.CommonFields, field) {
				names = append(names, "setting "+strings.Join(driver.Names, "|")+"."+field.Name)
			}
		}
	}
	return names
}

// storedNames lists a JSON document's members and their kinds. Renaming one would silently drop it from old rows.
func storedNames(path string, of reflect.Type) (names []string) {
	switch {
	case of.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return []string{"stored " + path + " " + of.Name()}
	case of.Kind() == reflect.Pointer:
		return storedNames(path, of.Elem())
	case of.Kind() == reflect.Slice:
		return storedNames(path+"[]", of.Elem())
	case of.Kind() != reflect.Struct:
		return []string{"stored " + path + " " + of.Kind().String()}
	}
	for _, field := range reflect.VisibleFields(of) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.IsExported() && !field.Anonymous && name != "-" {
			names = append(names, storedNames(path+"."+cmp.Or(name, field.Name), field.Type)...)
		}
	}
	return names
}
