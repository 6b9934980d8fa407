package faults

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// auditStatements imports each simulator's statement, which must agree with the payments to the cent. Then it takes that
// back, and imports one with differences planted in it.
func (s *simulation) auditStatements() {
	// A late sale at each gateway makes the statement cover all the others.
	for _, account := range APIAccounts {
		p := s.Create(account, Object{"reference": "last"})
		s.Pay(p, sandbox.Approve)
		s.Await(p, "paid")
	}
	all := slices.Collect(everyPage[view.Payment](s.Client, "/v1/payments"))
	for _, account := range APIAccounts {
		name, file := s.StatementOf(account)
		if account == "payu" {
			// PayU settles dollars in pesos, and its file names no currency. Here a dollar is worth a peso.
			_, dollars, err := s.Sandbox.Statement(sandbox.PayU, "USD")
			Must(s.T, err)
			file += string(dollars)
		}
		imported := s.Import(account, name, file)
		Equal(s.T, DifferencesOf(imported), []string{})
		s.auditSettlements(account)
		s.Do(http.MethodDelete, "/v1/statements/"+string(imported.ID), nil).Is(http.StatusOK)
		s.plantDifferences(account, file, all)
	}
}

func (s *simulation) auditSettlements(account string) {
	var kept, net int64
	for _, line := range s.Sandbox.Transactions(sandbox.TransactionFilter{Gateway: sandbox.Gateway(account)}) {
		kept += keptBy(line)
	}
	for p := range everyPage[view.Payment](s.Client, "/v1/payments") {
		if string(p.Account) == account && p.Settlement != nil {
			unsigned, isNegative := strings.CutPrefix(p.Settlement.Net, "-")
			net += s.minor(p, unsigned) * map[bool]int64{false: 1, true: -1}[isNegative]
		}
	}
	books := s.SignIn(ShopKey)
	Equal(s.T, []any{account, books.SumsOf(account, "gross")["all"], books.SumsOf(account, "net")["all"]}, []any{account, kept, net})
	s.T.Logf("%s's statement: %d kept and %d net, in minor units", account, kept, net)
}

// plantDifferences drops one sale from the gateway's own file, and adds the rest in a plain one. The files have no
// names, since under its own Wompi's would cover only one payout's days.
func (s *simulation) plantDifferences(account, file string, all []view.Payment) {
	var paid, unpaid []view.Payment
	for _, p := range all {
		switch {
		case string(p.Account) != account || len(p.Review) > 0 || p.Reference == "last":
		case p.Status == payment.Paid && len(s.linesOf(p)) == 1 && p.Currency != "USD":
			paid = append(paid, p)
		case p.Status == payment.Expired && p.Currency != "USD":
			unpaid = append(unpaid, p)
		}
	}
	if len(paid) < 5 || len(unpaid) == 0 {
		s.T.Fatalf("%s has too few plain payments to plant differences on; play more", account)
	}
	want := map[payment.ID]payment.DifferenceKind{paid[0].ID: payment.MissingFromStatement}
	planted := "date,type,transaction,reference,gross,net,paid_out_on\n"
	plant := func(p view.Payment, kind payment.DifferenceKind, movement, transaction, gross string) {
		want[p.ID] = kind
		planted += fmt.Sprintf("%s,%s,%s,%s,%s,%[5]s,%[1]s\n", p.CreatedAt.Format(time.RFC3339), movement, transaction, p.GatewayReference, gross)
	}
	chargeOf := func(p view.Payment) string { return s.linesOf(p)[0].ID }
	plant(paid[1], payment.AmountDiffers, "sale", chargeOf(paid[1]), "0.01")
	plant(paid[2], payment.UnseenRefund, "refund", chargeOf(paid[2]), "-5")
	plant(paid[3], payment.UnseenChargeback, "chargeback", chargeOf(paid[3]), "-5")
	plant(paid[4], payment.UnknownTransaction, "sale", "planted-1", paid[4].Amount)
	plant(unpaid[0], payment.NotPaid, "sale", "planted-2", unpaid[0].Amount)

	got := map[payment.ID]payment.DifferenceKind{}
	for _, d := range slices.Concat(s.Import(account, "", without(file, chargeOf(paid[0]))).Differences, s.Import(account, "", planted).Differences) {
		got[*d.Payment] = d.Kind
	}
	Equal(s.T, got, want)
	for _, p := range append(paid[:5], unpaid[0]) {
		s.Await(p, string(p.Status)+" statement_mismatch")
	}
}

// without drops a transaction's rows, and the rows of detail that follow them at PayU.
func without(file, transaction string) string {
	var kept strings.Builder
	var isDropped bool
	for line := range strings.Lines(file) {
		isDropped = strings.Contains(line, transaction) || isDropped && strings.HasPrefix(line, ";")
		if !isDropped {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
