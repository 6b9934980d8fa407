package console

import (
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/view"
)

// webhookForm is what the fields show.
type webhookForm struct {
	URL, Name        string
	Accounts, Events []checkbox
}

type checkbox struct {
	Value   string
	Checked bool
}

// formFor shows what was just typed and refused, or else what is stored.
func formFor(v *visit, w webhooks.Webhook) webhookForm {
	if typed := typedWebhook(v); v.Problem != nil && v.r.PostForm.Has("url") {
		w = webhooks.Webhook{URL: *typed.URL, Name: *typed.Name, Accounts: typed.Accounts, Events: typed.Events}
	}
	var accounts []payment.AccountID
	for _, account := range v.Accounts {
		accounts = append(accounts, account.ID)
	}
	return webhookForm{URL: w.URL, Name: w.Name, Accounts: checkboxes(accounts, w.Accounts), Events: checkboxes(payment.EventTypes(), w.Events)}
}

// checkboxes also offers what is chosen and no longer exists, or saving the form would widen the choice to all.
func checkboxes[T ~string](offered, chosen []T) []checkbox {
	values := slices.Compact(slices.Sorted(slices.Values(slices.Concat(offered, chosen))))
	values = slices.DeleteFunc(values, func(value T) bool { return value == webhooks.All })
	return view.Each(values, func(value T) checkbox { return checkbox{string(value), slices.Contains(chosen, value)} })
}

func typedWebhook(v *visit) webhooks.Form {
	return webhooks.Form{
		URL: new(v.Value("url")), Name: new(v.Value("name")),
		Accounts: ticked[payment.AccountID](v, "accounts"), Events: ticked[payment.EventType](v, "events"),
	}
}

// ticked takes no tick to mean all.
func ticked[T ~string](v *visit, field string) []T {
	if !v.r.PostForm.Has(field) {
		return []T{webhooks.All}
	}
	return view.Each(v.r.PostForm[field], func(value string) T { return T(value) })
}
