package httpx

import (
	"context"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"
)

const (
	// smallBody holds any gateway's notification and nearly any request. Such a body waits for no budget, so a flood of
	// large ones cannot keep it out.
	smallBody = 16 << 10
	// bodyBudget is shared by the larger ones. Each is copied a few times while it is worked on.
	bodyBudget = 8 << 20
	budgetWait = 5 * time.Second
)

var errBusy = &Problem{Status: http.StatusServiceUnavailable, Code: "unavailable", Message: "too much is being sent or asked for at once; try again"}

// BudgetBodies bounds the memory that the bodies of unfinished requests hold.
func BudgetBodies(next http.Handler) http.Handler {
	budget := semaphore.NewWeighted(bodyBudget)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if knownSmall := r.ContentLength >= 0 && r.ContentLength <= smallBody; !knownSmall {
			body := &budgetedBody{ReadCloser: r.Body, w: w, r: r, budget: budget}
			defer func() { budget.Release(body.held) }()
			r.Body = body
		}
		next.ServeHTTP(w, r)
	})
}

// budgetedBody takes its share when it is read, so a request that is refused first takes none. It takes it whole,
// since bodies that each held a part could wait for one another.
type budgetedBody struct {
	io.ReadCloser
	w          http.ResponseWriter
	r          *http.Request
	budget     *semaphore.Weighted
	read, held int64
}

func (b *budgetedBody) Read(into []byte) (int, error) {
	// The buffer of a body whose length is unknown doubles as it fills.
	isLarge := b.r.ContentLength > smallBody || b.read >= smallBody/2
	if isLarge && b.held == 0 {
		if err := b.takeShare(); err != nil {
			return 0, err
		}
	}
	n, err := b.ReadCloser.Read(into)
	b.read += int64(n)
	return n, err
}

func (b *budgetedBody) takeShare() error {
	share := int64(MaxBody)
	if b.r.ContentLength > 0 {
		share = min(share, b.r.ContentLength)
	}
	ctx, cancel := context.WithTimeout(b.r.Context(), budgetWait)
	defer cancel()
	if b.budget.Acquire(ctx, share) != nil {
		// Otherwise the server would wait for the rest of the body before it answers.
		b.w.Header().Set("Connection", "close")
		return errBusy
	}
	b.held = share
	return nil
}
