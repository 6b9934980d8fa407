package payment

import "time"

// slotLife is how long a slot stays good. Slots that piled up in an outage would otherwise all be used at once.
const slotLife = 5 * time.Second

// MostPressing is the reason with the highest priority among those that are due; zero if none is.
func (p *Payment) MostPressing(now time.Time) PlannedQuery {
	return p.plannedQueries().mostPressing(now)
}

func (list plan) mostPressing(now time.Time) (best PlannedQuery) {
	for _, q := range list {
		goesFirst := q.Priority > best.Priority || q.Priority == best.Priority && q.At.Before(best.At)
		if isDue(q.At, now) && goesFirst {
			best = q
		}
	}
	return best
}

// Enqueue has the payment wait in its account's queue until it is given a slot, or moves it up there.
func (p *Payment) Enqueue(now time.Time) {
	if p.HasSlot(now) {
		return // it was given one while the caller decided to queue it
	}
	p.FollowUp.QueuedAt = now
	p.FollowUp.NextSlot = time.Time{}
}

// PlaceInQueue is the reason by whose priority, and then time, the payment stands in the queue; zero if it does not.
func (p *Payment) PlaceInQueue() PlannedQuery {
	if p.FollowUp.QueuedAt.IsZero() {
		return PlannedQuery{}
	}
	return p.MostPressing(p.FollowUp.QueuedAt)
}

// GiveSlot takes the payment out of the queue, to be queried at a time.
func (p *Payment) GiveSlot(at time.Time) {
	if !p.FollowUp.QueuedAt.IsZero() {
		p.FollowUp.QueuedAt = time.Time{}
		p.FollowUp.NextSlot = at
	}
}

// HasSlot reports whether the account's rate has already allowed for a query made now.
func (p *Payment) HasSlot(now time.Time) bool {
	return !p.FollowUp.NextSlot.IsZero() && now.Sub(p.FollowUp.NextSlot) <= slotLife
}

// dropDistantSlot frees a payment whose slot was booked far ahead, as format 1 did, to take its place by priority.
func (p *Payment) dropDistantSlot(now time.Time) {
	if p.FollowUp.NextSlot.Sub(now) > slotLife {
		p.FollowUp.NextSlot = time.Time{}
	}
}
