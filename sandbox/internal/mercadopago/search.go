package mercadopago

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"time"
)

const (
	defaultPage = 30
	largestPage = 1000
)

var paymentDates = map[string]func(*payment) time.Time{
	"date_created":      func(p *payment) time.Time { return p.created },
	"date_approved":     func(p *payment) time.Time { return p.paid },
	"date_last_updated": func(p *payment) time.Time { return p.updated },
}

// query is a search that has passed its checks.
type query struct {
	url.Values
	sortBy, rangeOf func(*payment) time.Time
	begin, end      time.Time
	limit, offset   int
}

func (s *simulator) search(r request) (int, any) {
	q, refused := readQuery(r.URL.Query(), s.core.Now())
	if refused != nil {
		return refused.reply()
	}
	var found []*payment
	for _, p := range s.history {
		if p.seller == r.seller && q.matches(p) {
			found = append(found, p)
		}
	}
	slices.SortStableFunc(found, func(a, b *payment) int { return q.sortBy(a).Compare(q.sortBy(b)) })
	if q.Get("criteria") == "desc" {
		slices.Reverse(found)
	}
	results := []object{}
	for _, p := range page(found, q.offset, q.limit) {
		results = append(results, p.object(r))
	}
	return http.StatusOK, object{"paging": object{"total": len(found), "limit": q.limit, "offset": q.offset}, "results": results}
}

func (q query) matches(p *payment) bool {
	if reference := q.Get("external_reference"); reference != "" && reference != p.reference() {
		return false
	}
	status, _ := p.status()
	at := q.rangeOf(p)
	return cmp.Or(q.Get("status"), status) == status && !at.Before(q.begin) && !at.After(q.end)
}

func readQuery(values url.Values, now time.Time) (query, *refusal) {
	sort := values.Get("sort")
	if sort == "" || sort == "id" {
		sort = "date_created" // ids rise with time
	}
	q := query{Values: values, sortBy: paymentDates[sort], rangeOf: paymentDates[cmp.Or(values.Get("range"), "date_created")]}
	var badBegin, badEnd error
	var badPage *refusal
	q.begin, badBegin = parseMoment(cmp.Or(q.Get("begin_date"), "NOW-3MONTHS"), now)
	q.end, badEnd = parseMoment(cmp.Or(q.Get("end_date"), "NOW"), now)
	q.offset, q.limit, badPage = readPage(values)
	switch {
	case q.sortBy == nil || q.rangeOf == nil:
		return q, badRequest(1003, "sort and range must be date_created, date_approved or date_last_updated")
	case !slices.Contains([]string{"", "asc", "desc"}, q.Get("criteria")):
		return q, badRequest(1004, "criteria %.40q must be asc or desc", q.Get("criteria"))
	case badBegin != nil || badEnd != nil:
		return q, badRequest(1001, "begin_date and end_date must be like NOW, NOW-30DAYS or 2026-01-25T10:03:00.000-05:00")
	case badPage != nil:
		return q, badPage
	}
	if oldest := now.AddDate(-1, 0, 0); q.begin.Before(oldest) {
		q.begin = oldest
	}
	return q, nil
}

// readPage takes a limit of zero, which the vendor's own sample sends, for no limit asked.
func readPage(values url.Values) (offset, limit int, _ *refusal) {
	limit, badLimit := strconv.Atoi(cmp.Or(values.Get("limit"), "0"))
	offset, badOffset := strconv.Atoi(cmp.Or(values.Get("offset"), "0"))
	if badLimit != nil || badOffset != nil || limit < 0 || limit > largestPage || offset < 0 {
		return 0, 0, badRequest(1000, "limit must be from 0 to %d, and offset 0 or more", largestPage)
	}
	return offset, cmp.Or(limit, defaultPage), nil
}

// elements answers a search for preferences or merchant orders, which is paged otherwise than one for payments.
func elements[T any](r request, found []T, describe func(T) object) (int, any) {
	offset, limit, refused := readPage(r.URL.Query())
	if refused != nil {
		return refused.reply()
	}
	rows := []object{}
	for _, one := range page(found, offset, limit) {
		rows = append(rows, describe(one))
	}
	return http.StatusOK, object{"elements": rows, "next_offset": offset + len(rows), "total": len(found)}
}

var relativeMoment = regexp.MustCompile(`^NOW(?:-(\d{1,4})(DAYS|MONTHS))?$`)

func parseMoment(text string, now time.Time) (time.Time, error) {
	parts := relativeMoment.FindStringSubmatch(text)
	if parts == nil {
		return time.Parse(time.RFC3339, text)
	}
	ago, err := strconv.Atoi(cmp.Or(parts[1], "0"))
	if parts[2] == "MONTHS" {
		return now.AddDate(0, -ago, 0), err
	}
	return now.AddDate(0, 0, -ago), err
}
