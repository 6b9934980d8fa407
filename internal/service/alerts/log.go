package alerts

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/mail"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// takenFor outlasts the sending of a mail.
	takenFor = mail.Timeout + 15*time.Second
	// quietAfterMail holds for each kind apart, so that a stream of one does not delay the first of another.
	quietAfterMail = 10 * time.Minute
)

// mailLog is what the nodes have mailed. Its JSON is stored.
type mailLog struct {
	// ReviewsUpTo is the last payment.needs_review event that has been dealt with.
	ReviewsUpTo store.EventPosition `json:"reviews_up_to"`
	// MailedAt has each trouble's key, and each kind.
	MailedAt map[string]time.Time `json:"mailed_at"`
	// TakenAt is set while a node sends, and keeps the others from sending the same.
	TakenAt time.Time `json:"taken_at,omitzero"`
	stored  string
}

func readLog(ctx context.Context, s *store.Store) (*mailLog, error) {
	stored, err := s.AlertLog(ctx)
	log := &mailLog{stored: stored}
	_ = json.Unmarshal([]byte(stored), log) // without it, things are only said again
	if log.MailedAt == nil {
		log.MailedAt = map[string]time.Time{}
	}
	return log, err
}

// save fails with store.ErrConflict if another node has saved since this one read.
func (l *mailLog) save(s *store.Store) error {
	encoded, err := json.Marshal(l)
	if err != nil {
		return err
	}
	if err := s.ReplaceAlertLog(l.stored, string(encoded)); err != nil {
		return err
	}
	l.stored = string(encoded)
	return nil
}

func (l *mailLog) isTaken(now time.Time) bool { return isWithin(takenFor, l.TakenAt, now) }

func (l *mailLog) isQuiet(kind Kind, now time.Time) bool {
	return isWithin(quietAfterMail, l.MailedAt[string(kind)], now)
}

// news is the part of what was found that should be mailed now.
func (l *mailLog) news(found Alerts, now time.Time) (news Alerts) {
	if !l.isQuiet(NeedsReview, now) {
		news = found
	}
	news.Troubles = slices.DeleteFunc(slices.Clone(found.Troubles), func(t Trouble) bool {
		return l.isQuiet(t.Kind, now) || !t.isNews(l.MailedAt[t.key()], now)
	})
	return news
}

func (l *mailLog) noteMailed(mailed Alerts, now time.Time) {
	l.TakenAt = time.Time{}
	maps.DeleteFunc(l.MailedAt, func(_ string, at time.Time) bool { return !isWithin(remindAfter, at, now) })
	if mailed.Reviews > 0 {
		l.ReviewsUpTo = mailed.reviewsUpTo
		l.MailedAt[string(NeedsReview)] = now
	}
	for _, trouble := range mailed.Troubles {
		l.MailedAt[string(trouble.Kind)] = now
		l.MailedAt[trouble.key()] = now
	}
}
