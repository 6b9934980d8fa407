package payment

import "time"

// pace spaces out queries about something as it gets older.
type pace struct{ least, most time.Duration }

// after is the wait before the next query about something of an age: half that age, between least and most. Something
// very old waits a tenth of its age, up to a day.
func (p pace) after(age time.Duration) time.Duration {
	return max(p.least, min(age/2, max(p.most, age/10), 24*time.Hour))
}

// urgently is for what someone is waiting on.
var urgently = pace{time.Second, 2 * time.Minute}

// routinely is for what may take hours or days to settle.
func (f FollowUp) routinely() pace { return pace{f.FirstQueryAfter, 4 * time.Hour} }

// next is when to query again about something that began at a time. The wait depends on its age at the last query,
// and is counted from that query.
func (f FollowUp) next(since time.Time, pace pace) time.Time {
	from := latest(since, f.LastQueryAt)
	return from.Add(pace.after(from.Sub(since)))
}

// once is a moment, unless a query has been made since; then it is zero.
func (f FollowUp) once(moment time.Time) time.Time {
	if f.LastQueryAt.Before(moment) {
		return moment
	}
	return time.Time{}
}
