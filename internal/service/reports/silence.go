package reports

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// notificationGrace is how late a notification may be without meaning anything.
	notificationGrace = 15 * time.Minute
	quietWeek         = 7 * 24 * time.Hour
)

// SilentAccount is one whose gateway seems to have stopped notifying.
type SilentAccount struct {
	ID payment.AccountID
	// Since is its last notification; zero if it never had one.
	Since time.Time
	// buyers have tried to pay since then, and sales of theirs were found paid in another way.
	buyers, sales int
}

// silence counts what has happened at each account since its gateway was last heard.
type silence struct {
	now      time.Time
	accounts map[payment.AccountID]*SilentAccount
}

func (s *Reports) lastHeard(ctx context.Context, accounts []payment.AccountID) (silence, error) {
	heard := silence{s.env.Now(), map[payment.AccountID]*SilentAccount{}}
	for _, id := range accounts {
		last, err := s.env.Store.Notifications(ctx, store.NotificationFilter{Page: store.Page{Accounts: []payment.AccountID{id}, Limit: 1}})
		if err != nil {
			return heard, err
		}
		heard.accounts[id] = &SilentAccount{ID: id}
		if len(last) > 0 {
			heard.accounts[id].Since = last[0].ReceivedAt
		}
	}
	return heard, nil
}

func (s silence) count(p *payment.Payment) {
	account := s.accounts[p.Account]
	if account == nil || len(p.Attempts) == 0 {
		return
	}
	tried := p.Attempts[len(p.Attempts)-1].CreatedAt
	if !tried.After(account.Since) || s.now.Sub(tried) <= notificationGrace {
		return
	}
	account.buyers++
	if !p.PaidAt.IsZero() && s.now.Sub(p.PaidAt) > notificationGrace {
		account.sales++
	}
}

// seemsSilent is worth a line in the console. It can be chance: three buyers in a row may have left without paying.
func (s silence) seemsSilent(a SilentAccount) bool {
	longQuiet := !a.Since.IsZero() && s.now.Sub(a.Since) > quietWeek
	return a.buyers >= 3 || longQuiet || s.isSilent(a)
}

// isSilent is sure enough to interrupt someone.
func (silence) isSilent(a SilentAccount) bool { return a.sales >= 2 || a.buyers >= 10 }

func (s silence) those(matches func(SilentAccount) bool) (found []SilentAccount) {
	for _, id := range slices.Sorted(maps.Keys(s.accounts)) {
		if matches(*s.accounts[id]) {
			found = append(found, *s.accounts[id])
		}
	}
	return found
}

// Silent lists those of some accounts whose gateway has surely stopped notifying.
func (s *Reports) Silent(ctx context.Context, accounts []payment.AccountID) ([]SilentAccount, error) {
	silence, err := s.lastHeard(ctx, accounts)
	if err != nil {
		return nil, err
	}
	for id, account := range silence.accounts {
		quiet := min(silence.now.Sub(account.Since), quietWeek)
		if quiet <= notificationGrace {
			continue
		}
		// A payment may be a day old when its buyer comes.
		from := silence.now.Add(-quiet - 24*time.Hour)
		if err := s.eachRecent(ctx, []payment.AccountID{id}, from, silence.count); err != nil {
			return nil, err
		}
	}
	return silence.those(silence.isSilent), nil
}
