package rehearse

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
)

// tryPoints finds no faults, since a merchant can do nothing about a verdict. They are for the maintainers.
func (r *rehearsal) tryPoints(ctx context.Context) {
	points := r.account.Rehearsal.Points
	if len(points) == 0 || ctx.Err() != nil {
		return
	}
	r.paragraph(r.say("points", r.account.Title))
	for _, point := range points {
		verdict := r.tryPoint(ctx, point)
		if ctx.Err() != nil {
			return
		}
		r.row(r.say("verdict."+string(verdict)), point.Statement.In(r.locale.Language))
		r.report.Points = append(r.report.Points, Point{point.ID, point.Statement.English, verdict, r.scrubCalls(r.calls.take())})
	}
}

func (r *rehearsal) tryPoint(ctx context.Context, point gateway.Point) gateway.Verdict {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return point.Try(ctx, r.trial)
}
