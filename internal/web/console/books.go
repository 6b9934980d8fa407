package console

import (
	"cmp"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/web/page"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// booksPage is the accountant's.
type booksPage struct {
	statements.Books
	Account payment.AccountID
	// From and To are the first day and the last.
	From, To time.Time
}

// booksPeriod is by default the month of the account's latest movement.
func (c *console) booksPeriod(v *visit) (account *gateway.Account, period export.Options, err error) {
	chosen := slices.IndexFunc(v.Accounts, func(a *gateway.Account) bool { return v.Value("account") == "" || string(a.ID) == v.Value("account") })
	if chosen < 0 {
		return nil, period, payment.NotFound("account")
	}
	account = v.Accounts[chosen]
	latest, err := c.Statements.LatestMovement(v.r.Context(), v.Caller, account.ID)
	if err != nil {
		return nil, period, err
	}
	period = export.Options{Zone: account.Zone, Spanish: v.Value("locale") == "es"}
	if err := period.Period(v.Value("from"), v.Value("to")); err != nil {
		return nil, period, err
	}
	within := cmp.Or(period.From, latest, c.Env.Now()).In(account.Zone)
	if !period.Until.IsZero() {
		within = period.Until.Add(-time.Second)
	}
	month := time.Date(within.Year(), within.Month(), 1, 0, 0, 0, 0, account.Zone)
	period.From = cmp.Or(period.From, month)
	period.Until = cmp.Or(period.Until, month.AddDate(0, 1, 0))
	return account, period, nil
}

func (c *console) books(v *visit) (page.Response, error) {
	account, period, err := c.booksPeriod(v)
	if err != nil {
		return page.Response{}, err
	}
	v.Locale = v.At(account.ID)
	data := booksPage{Account: account.ID, From: period.From, To: period.Until.AddDate(0, 0, -1)}
	data.Books, err = c.Statements.Books(v.r.Context(), v.Caller, account.ID, statement.Period{From: period.From, Until: period.Until})
	return v.show("books.html", data), err
}

func (c *console) exportBooks(v *visit) (page.Response, error) {
	account, period, err := c.booksPeriod(v)
	if err != nil {
		return page.Response{}, err
	}
	name := fmt.Sprintf("recaudo-%s-%s.csv", account.ID, statement.DayOf(period.From))
	return c.sendCSV(v, name, func(out io.Writer) error {
		return c.Statements.Export(v.r.Context(), v.Caller, out, account.ID, period)
	})
}

type deduction struct {
	Concept statement.Concept
	Amount  money.Amount
}

// Deductions leaves out those that are zero, but for the fee.
func (*visit) Deductions(amounts statement.Amounts) (list []deduction) {
	for _, concept := range statement.Concepts() {
		if concept == statement.Fee || concept != statement.Gross && amounts.Of(concept).Minor() != 0 {
			list = append(list, deduction{concept, amounts.Of(concept)})
		}
	}
	return list
}

// Cost is the share of the gross that the fee and its VAT took.
func (v *visit) Cost(amounts statement.Amounts) string {
	return v.share(amounts.Of(statement.Fee).Minor()+amounts.Of(statement.FeeTax).Minor(), amounts)
}

// Deducted is the share that did not arrive, withholdings included.
func (v *visit) Deducted(amounts statement.Amounts) string {
	return v.share(amounts.Of(statement.Gross).Minor()-amounts.Net().Minor(), amounts)
}

func (v *visit) share(minor int64, of statement.Amounts) string {
	gross := of.Of(statement.Gross).Minor()
	if gross == 0 {
		return "–"
	}
	share := big.NewRat(minor, gross)
	percent := share.Mul(share, big.NewRat(100, 1)).FloatString(2) + " %"
	if hasDecimalComma := strings.HasSuffix(strings.TrimRight(v.Money(money.New(101, of.Currency())), "\u00a0 €"), ",01"); hasDecimalComma {
		return strings.Replace(percent, ".", ",", 1)
	}
	return percent
}

// netBar is a day of the chart, or several days of a long period.
type netBar struct {
	Day                time.Time
	Net, Deducted      money.Amount
	X, Width           int64
	NetY, NetHeight    int64
	TopY, DeductHeight int64
	HasLabel           bool
}

// LabelX is the middle of the bar.
func (b netBar) LabelX() int64 { return b.Width / 2 }

// Bars has the net of each day, with what was deducted on top of it.
func (p booksPage) Bars(sums *statements.Sums) []netBar {
	const maxBars, width, labels = 62, 420, 8
	days := int((p.To.Unix()-p.From.Unix()+12*3600)/(24*3600)) + 1
	perBar := (days + maxBars - 1) / maxBars
	totals := make([]statement.Amounts, (days+perBar-1)/perBar)
	highest := int64(1)
	for day, amounts := range sums.Days {
		i := min(day/perBar, len(totals)-1)
		totals[i] = totals[i].Plus(amounts)
	}
	for _, total := range totals {
		highest = max(highest, total.Of(statement.Gross).Minor(), total.Net().Minor())
	}
	bars, pitch := make([]netBar, len(totals)), int64(min(60, width/len(totals)))
	for i, total := range totals {
		net, deducted := total.Net().Minor(), total.Of(statement.Gross).Minor()-total.Net().Minor()
		b := netBar{
			Day: p.From.AddDate(0, 0, i*perBar), Net: money.New(net, sums.Sold.Currency()), Deducted: money.New(deducted, sums.Sold.Currency()),
			X: int64(i) * pitch, Width: pitch * 4 / 5, HasLabel: i%(len(totals)/labels+1) == 0,
		}
		b.NetHeight = max(1, net*chartHeight/highest)
		b.NetY = chartHeight - b.NetHeight
		b.DeductHeight = min(b.NetY, max(0, deducted*chartHeight/highest))
		b.TopY = b.NetY - b.DeductHeight
		bars[i] = b
	}
	return bars
}
