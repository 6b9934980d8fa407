package gateway

import (
	"encoding/base64"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Step is what a gateway says of how to finish a pending charge.
type Step struct {
	Type      payment.ActionType
	URL, Code string
	// Image is in Base64, and ImageType is its media type, such as image/png.
	Image, ImageType string
	ExpiresAt        time.Time
	Details          payment.Details
}

// The bounds are several times the largest published: they keep one reply from swelling every event of its payment.
const (
	maxStepText  = 2 << 10
	maxStepImage = 128 << 10
)

// Action leaves out what a page could not show, and is nil if the buyer would have nothing to go on.
func (s Step) Action() *payment.Action {
	action := &payment.Action{Type: s.Type, ExpiresAt: s.ExpiresAt.UTC()}
	if _, err := WebURL("", s.URL); err == nil && len(s.URL) <= maxStepText {
		action.URL = s.URL
	}
	if len(s.Code) <= maxStepText {
		action.Code = s.Code
	}
	if _, err := base64.StdEncoding.DecodeString(s.Image); err == nil && s.Image != "" && len(s.Image) <= maxStepImage {
		action.Image = "data:" + s.ImageType + ";base64," + s.Image
	}
	if len(s.Details) > 0 {
		action.Details = s.Details
	}
	if s.Type == "" || action.URL+action.Code+action.Image == "" {
		return nil
	}
	return action
}
