package wompi

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const largestPage = 200

// bogota is the zone in which a search's dates are taken.
var bogota = time.FixedZone("COT", -5*60*60)

// show needs no key, as in Wompi's sandbox, so that a browser can poll.
func (s *simulator) show(r *http.Request, _ []byte) sim.Call {
	id, key := r.PathValue("id"), keyOf(r)
	reference := s.referenceOf(id)
	return sim.Call{Kind: sim.CallQuery, Reference: reference, Refuse: refuseVaguely, Do: func() (int, any) {
		t, isStranger := s.transactions[id], key == "" || key == PublicKey
		switch {
		case !isStranger && key != PrivateKey:
			return refuseKey(key)
		case t == nil, isStranger && s.core.HasQuirk(sim.QuirkPrivateReads, reference):
			return notFound()
		}
		data := t.describe()
		data["merchant"] = merchant()
		return success(http.StatusOK, data)
	}}
}

// search is a request for a list that has passed its checks.
type search struct {
	url.Values
	from, until    time.Time // zero if not sent; until is the first moment left out
	page, pageSize int
}

func (s *simulator) search(r *http.Request, _ []byte) sim.Call {
	reference := r.URL.Query().Get("reference")
	return private(r, sim.CallQuery, reference, func() (int, any) {
		q, refused := readSearch(r.URL.Query())
		if refused != nil {
			return refused.reply()
		}
		candidates := s.history
		if reference != "" {
			candidates = s.byReference[reference]
		}
		found := slices.DeleteFunc(slices.Clone(candidates), func(t *transaction) bool { return !q.matches(t) })
		if q.Get("order") != "ASC" {
			slices.Reverse(found)
		}
		rest := found[min((q.page-1)*q.pageSize, len(found)):]
		rows := []object{}
		for _, t := range rest[:min(q.pageSize, len(rest))] {
			rows = append(rows, t.describe())
		}
		return success(http.StatusOK, rows)
	})
}

func readSearch(values url.Values) (search, *fieldError) {
	q := search{Values: values}
	for _, name := range []string{"from_date", "until_date", "page", "page_size"} {
		if q.Get("reference") == "" && q.Get(name) == "" {
			return q, &fieldError{name, "is required unless reference is sent"}
		}
	}
	refused := cmp.Or(
		q.readDay("from_date", 0, &q.from), q.readDay("until_date", 1, &q.until),
		q.readCount("page", 1, 1_000_000, &q.page), q.readCount("page_size", largestPage, largestPage, &q.pageSize),
	)
	return q, refused
}

func (q search) readDay(name string, daysLater int, into *time.Time) *fieldError {
	if q.Get(name) == "" {
		return nil
	}
	day, err := time.ParseInLocation(time.DateOnly, q.Get(name), bogota)
	if err != nil {
		return &fieldError{name, "must be YYYY-MM-DD"}
	}
	*into = day.AddDate(0, 0, daysLater)
	return nil
}

func (q search) readCount(name string, usual, most int, into *int) *fieldError {
	count, err := strconv.Atoi(cmp.Or(q.Get(name), strconv.Itoa(usual)))
	if err != nil || count < 1 || count > most {
		return &fieldError{name, "must be from 1 to " + strconv.Itoa(most)}
	}
	*into = count
	return nil
}

func (q search) matches(t *transaction) bool {
	filters := map[string]string{
		"id": t.entry.ID, "status": string(t.status()), "payment_method_type": t.means.kind, "customer_email": t.email(),
	}
	for name, value := range filters {
		if asked := q.Get(name); asked != "" && asked != value {
			return false
		}
	}
	return !t.created.Before(q.from) && (q.until.IsZero() || t.created.Before(q.until))
}
