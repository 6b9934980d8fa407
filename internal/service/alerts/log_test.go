package alerts

import (
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store"
)

var start = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// mailTimes plays two days of looks, and gives the time from the start to each mail.
func mailTimes(found func(elapsed time.Duration, log *mailLog) Alerts) (times []time.Duration) {
	log, b := &mailLog{MailedAt: map[string]time.Time{}}, burst{}
	for elapsed := time.Duration(0); elapsed < 48*time.Hour; elapsed += lookEvery {
		now := start.Add(elapsed)
		if news := log.news(found(elapsed, log), now); b.isOver(news, now) {
			b = burst{}
			log.noteMailed(news, now)
			times = append(times, elapsed)
		}
	}
	return times
}

// reviews has one more payment flagged at each gap, up to a number.
func reviews(gap time.Duration, most int) func(time.Duration, *mailLog) Alerts {
	return func(elapsed time.Duration, log *mailLog) Alerts {
		flagged := min(most, 1+int(elapsed/gap))
		return Alerts{Reviews: flagged - int(log.ReviewsUpTo), reviewsUpTo: store.EventPosition(flagged)}
	}
}

func TestHowOftenMailGoes(t *testing.T) {
	const flap = 20 * time.Minute
	for name, c := range map[string]struct {
		found func(time.Duration, *mailLog) Alerts
		mails int
	}{
		"a burst of half a minute": {reviews(time.Second, 30), 1},
		"reviews without end":      {reviews(time.Second, 1<<30), 270},
		"trouble that lasts": {func(time.Duration, *mailLog) Alerts {
			return Alerts{Troubles: []Trouble{{Kind: EndpointFailing, Since: start.Add(-time.Hour)}}}
		}, 2},
		"trouble that keeps coming back": {func(elapsed time.Duration, _ *mailLog) Alerts {
			return Alerts{Troubles: []Trouble{{Kind: EndpointFailing, Since: start.Add(elapsed.Truncate(flap))}}}
		}, 48},
		"trouble that mends itself": {func(elapsed time.Duration, _ *mailLog) Alerts {
			return Alerts{Troubles: make([]Trouble, max(0, 1-elapsed/(5*time.Second)))}
		}, 0},
	} {
		times := mailTimes(c.found)
		if len(times) != c.mails || c.mails > 0 && times[0] > 45*time.Second {
			t.Errorf("%s: %d mails, the first few after %v", name, len(times), times[:min(3, len(times))])
		}
	}
}

func TestAStreamOfOneKindDoesNotDelayTheFirstOfAnother(t *testing.T) {
	log := &mailLog{MailedAt: map[string]time.Time{}}
	log.noteMailed(Alerts{Reviews: 1, reviewsUpTo: 1}, start)
	news := log.news(Alerts{Reviews: 1, reviewsUpTo: 2, Troubles: []Trouble{{Kind: CredentialsRefused}}}, start.Add(time.Minute))
	log.noteMailed(news, start.Add(time.Minute))
	if news.Reviews != 0 || len(news.Troubles) != 1 || log.ReviewsUpTo != 1 {
		t.Errorf("got %+v, and reviews up to %d", news, log.ReviewsUpTo)
	}
}
