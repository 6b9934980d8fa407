package demo

import (
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/mail/mailbox"
)

type mailPage struct{ Letters []shownLetter }

type shownLetter struct {
	mailbox.Letter
	Lines []line
}

type line struct {
	Text   string
	IsLink bool
}

func (d *Demo) showMail(w http.ResponseWriter, r *http.Request) {
	data := newPage(r)
	data.Mail = new(mailPage)
	for _, letter := range slices.Backward(d.Mailbox.Letters()) {
		shown := shownLetter{Letter: letter}
		for text := range strings.SplitSeq(strings.TrimSpace(letter.Text), "\n") {
			shown.Lines = append(shown.Lines, line{text, strings.HasPrefix(text, d.URL+"/console")})
		}
		data.Mail.Letters = append(data.Mail.Letters, shown)
	}
	if len(data.Mail.Letters) == 0 {
		w.Header().Set("Refresh", "3")
	}
	render(w, r, http.StatusOK, data)
}
