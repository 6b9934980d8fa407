package jobs

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
)

const lookUpWorkers = 16

type lookUpWorker struct {
	river.WorkerDefaults[store.LookUpJob]
	service *service.Service
}

func (w lookUpWorker) Work(ctx context.Context, job *river.Job[store.LookUpJob]) error {
	return w.service.LookUp(ctx, job.Args.Message)
}

// NextRetry doubles the wait from a second, so that the tries span half an hour.
func (lookUpWorker) NextRetry(job *river.Job[store.LookUpJob]) time.Time {
	return time.Now().Add(time.Second << len(job.Errors))
}
