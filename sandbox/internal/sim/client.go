package sim

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"syscall"
	"time"
)

const replyBytes = 256

func newClient(anyHost bool) *http.Client {
	dialer := &net.Dialer{}
	transport := &http.Transport{DialContext: dialer.DialContext, MaxIdleConnsPerHost: 64, IdleConnTimeout: 30 * time.Second}
	if anyHost {
		transport.Proxy = http.ProxyFromEnvironment
	} else {
		dialer.Control = loopbackOnly
	}
	return &http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// loopbackOnly sees the resolved address, so neither a name nor a redirect gets round it.
// The test keys are public: without it, any form could aim the simulator at any host.
func loopbackOnly(_, address string, _ syscall.RawConn) error {
	if to, err := netip.ParseAddrPort(address); err != nil || !to.Addr().IsLoopback() {
		return fmt.Errorf("%s is not a loopback address; allow it with NotifyAnyHost or --notify-any-host", address)
	}
	return nil
}

// post makes one call. The lock must not be held.
func (w *World) post(policy *Policy, target, body string) Try {
	ctx, cancel := context.WithTimeout(w.life, policy.Timeout)
	defer cancel()
	try := Try{At: w.Now()}
	answer, err := w.exchange(ctx, http.MethodPost, target, policy, body)
	try.Status, try.Reply = answer.status, answer.text
	if policy.FollowsRedirect && answer.location != "" && policy.Accepts(answer.status) {
		method := http.MethodPost
		if answer.status == http.StatusSeeOther {
			method, body = http.MethodGet, ""
		}
		// The redirect itself counts as delivery, whatever comes of following it.
		_, err = w.exchange(ctx, method, answer.location, policy, body)
	}
	if err != nil {
		try.Error = err.Error()
	}
	return try
}

type reply struct {
	status         int
	text, location string
}

func (w *World) exchange(ctx context.Context, method, target string, policy *Policy, body string) (reply, error) {
	if target == "" {
		return reply{}, errors.New("the form names no notification URL, and NotifyURLs has none")
	}
	req, err := http.NewRequestWithContext(ctx, method, target, strings.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	req.Header.Set("Content-Type", policy.ContentType)
	if policy.Sign != nil {
		policy.Sign(req, body, w.Now())
	}
	res, err := w.client.Do(req)
	if err != nil {
		return reply{}, err
	}
	defer res.Body.Close()
	text, err := io.ReadAll(io.LimitReader(res.Body, replyBytes))
	_, _ = io.CopyN(io.Discard, res.Body, 64<<10) // a reply read to its end keeps the connection
	answer := reply{status: res.StatusCode, text: string(text)}
	if location, missing := res.Location(); missing == nil && res.StatusCode >= http.StatusMultipleChoices {
		answer.location = location.String()
	}
	return answer, err
}
