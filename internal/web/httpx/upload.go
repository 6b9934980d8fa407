package httpx

import (
	"net/http"
	"time"
)

const (
	// uploadTime lets 32 MiB through at one megabit a second.
	uploadTime = 5 * time.Minute
	// answerTime is for the wait, the upload and the work on it.
	answerTime = 30 * time.Minute
)

// AllowUpload gives a signed-in caller's file more time than other requests get. It may be called again when the reading begins.
func AllowUpload(w http.ResponseWriter) {
	// A writer that has no deadline to set has no slow client either.
	deadlines := http.NewResponseController(w)
	_ = deadlines.SetReadDeadline(time.Now().Add(uploadTime))
	_ = deadlines.SetWriteDeadline(time.Now().Add(answerTime))
}
