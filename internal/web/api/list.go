package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/view"
)

// Paging is embedded in the input of every list.
type Paging struct {
	Account payment.AccountID `query:"account"`
	Limit   int               `query:"limit" minimum:"1" maximum:"100" default:"50"`
	Cursor  string            `query:"cursor" doc:"The next_cursor of the page before"`
}

func (p Paging) listing() core.Listing {
	return core.Listing{Account: p.Account, Cursor: p.Cursor, Limit: p.Limit}
}

// List is a page of a list.
type List[T any] struct {
	Data       []T     `json:"data" nullable:"false"`
	NextCursor *string `json:"next_cursor"`
}

func list[T, V any](page core.Page[T], show func(T) V) List[V] {
	result := List[V]{Data: view.Each(page.Items, show)}
	if page.Next != "" {
		result.NextCursor = &page.Next
	}
	return result
}

func unpaged[T, V any](items []T, show func(T) V) List[V] {
	return list(core.Page[T]{Items: items}, show)
}

// marshal sends a list item by item, since its JSON can be several times as large as what it holds.
func marshal(w io.Writer, body any) error {
	if page, isList := body.(interface{ stream(io.Writer) error }); isList {
		return page.stream(w)
	}
	return huma.DefaultJSONFormat.Marshal(w, body)
}

func (l List[T]) stream(w io.Writer) error {
	next := bytes.NewBufferString(`{"data":[`)
	for i, item := range l.Data {
		if i > 0 {
			next.WriteByte(',')
		}
		if err := huma.DefaultJSONFormat.Marshal(next, item); err != nil {
			return err
		}
		next.Truncate(next.Len() - len("\n"))
		_, _ = w.Write(next.Bytes()) // the client has gone
		next.Reset()
	}
	cursor, _ := json.Marshal(l.NextCursor) // text always encodes
	fmt.Fprintf(w, "%s],\"next_cursor\":%s}\n", next, cursor)
	return nil
}
