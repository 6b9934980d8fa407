package httpx

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/statement"
)

// Problem is a failure as a client is told it.
type Problem struct {
	Status               int
	Code, Field, Message string
}

func (p *Problem) Error() string { return p.Message }

var statuses = map[payment.ErrorKind]int{
	payment.KindMalformed:   http.StatusBadRequest,
	payment.KindForbidden:   http.StatusForbidden,
	payment.KindNotFound:    http.StatusNotFound,
	payment.KindConflict:    http.StatusConflict,
	payment.KindInvalid:     http.StatusUnprocessableEntity,
	payment.KindTooLarge:    http.StatusRequestEntityTooLarge,
	payment.KindGateway:     http.StatusBadGateway,
	payment.KindUnavailable: http.StatusServiceUnavailable,
}

// Explain turns an error into what may be shown. Any error that is not meant for clients is logged and hidden;
// it is nearly always the database, so the client is told to come back.
func Explain(ctx context.Context, log *slog.Logger, err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	if failure, ok := errors.AsType[*payment.Error](err); ok {
		return &Problem{statuses[failure.Kind], failure.Code, failure.Field, failure.Error()}
	}
	if unreadable, ok := errors.AsType[*statement.Error](err); ok {
		return &Problem{Status: http.StatusUnprocessableEntity, Code: "unreadable_statement", Message: unreadable.Error()}
	}
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		message := fmt.Sprintf("the payment %s is damaged, and has been flagged; the log says how", damage.Payment)
		return &Problem{Status: http.StatusServiceUnavailable, Code: "payment_damaged", Message: message}
	}
	if !errors.Is(err, context.Canceled) {
		log.ErrorContext(ctx, "a request failed", "error", err)
	}
	return &Problem{Status: http.StatusServiceUnavailable, Code: "unavailable", Message: "the request could not be completed; try again"}
}
