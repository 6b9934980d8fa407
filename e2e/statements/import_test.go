package statements

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
	"github.com/recaudo/recaudo/statement"
)

const plainHeader = "date,type,transaction,reference,gross,fee,net\n"

func settlementOf(w *World, p view.Payment) string {
	shown, err := json.Marshal(w.Read(p).Settlement)
	Must(w.T, err)
	return string(shown)
}

func TestAStatementSettlesItsPaymentsOnceAndCanBeUndone(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		p = w.Paid(p)
		account, books := string(p.Account), w.SignIn(ShopKey)
		before, netBefore := settlementOf(w, p), books.SumsOf(account, "net")
		name, file := w.StatementOf(account)
		first := w.Import(account, name, file)
		Equal(t, []any{first.Movements, first.NewMovements, DifferencesOf(first)}, []any{1, 1, []string{}})
		want := map[string]string{
			"payu":        `{"fee":"2843.50","fee_tax":"540.26","withheld":{"retefuente":"975.00","reteica":"269.10"},"net":"60372.14","paid_out_on":null}`,
			"wompi":       `{"fee":"2843.50","fee_tax":"540.26","withheld":{"retefuente":"975.00","reteica":"269.10"},"net":"60372.14","paid_out_on":"20`,
			"mercadopago": `{"fee":"3383.76","fee_tax":"0.00","withheld":{"retefuente":"975.00","reteica":"269.10"},"net":"60372.14","paid_out_on":"20`,
			"izipay":      `{"fee":"3.19","fee_tax":"0.57","withheld":{},"net":"86.24","paid_out_on":"20`,
		}[account]
		settled := settlementOf(w, p)
		Response{T: t, Body: settled}.Has(want)
		Equal(t, before == settled, account == "mercadopago")

		second := w.Import(account, name, "\ufeff"+strings.ToUpper(file))
		Equal(t, []any{second.Movements, second.NewMovements, settlementOf(w, p)}, []any{1, 0, settled})
		Equal(t, len(ListOf[view.Event](w.Get("/v1/events?type=payment.settled")).Data), 1)
		Equal(t, books.SumsOf(account, "net")["all"], map[bool]int64{false: 60372_14, true: 86_24}[account == "izipay"])

		w.Do(http.MethodDelete, "/v1/statements/"+string(first.ID), nil).Is(http.StatusOK)
		Equal(t, settlementOf(w, p), settled)
		w.Do(http.MethodDelete, "/v1/statements/"+string(second.ID), nil).Is(http.StatusOK)
		w.Get("/v1/statements/" + string(second.ID)).Is(http.StatusNotFound)
		Equal(t, []any{settlementOf(w, p), books.SumsOf(account, "net"), Summary(w.Read(p))}, []any{before, netBefore, "paid"})
	})
}

func TestASaleWhoseNotificationWasLostIsFoundByTheQueryThatAStatementPrompts(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("wompi")
	w.PayUnnoticed(p)
	name, file := w.StatementOf("wompi")
	imported := w.Import("wompi", name, file)
	Equal(t, DifferencesOf(imported), []string{"not_paid 1042"})
	w.Await(p, "paid")
	w.Get("/v1/statements/" + string(imported.ID)).Has(`"open":false`)
	w.ExpectEvents(p, "payment.paid")
}

func TestAFileNeverPaysAnOrder(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, account := range []string{"payu", "payu-form"} {
		p := w.Create(account)
		imported := w.Import(account, "", plainHeader+"2026-04-03,sale,t1,"+p.GatewayReference+",65000,1000,64000\n2026-04-03,sale,t2,counter,500,0,500\n")
		Equal(t, DifferencesOf(imported), []string{"not_paid 1042", "unknown_transaction counter"})
		Equal(t, w.Await(p, "open statement_mismatch").AmountPaid, "0.00")
		w.Post(PathOf(p)+"/resolve", Object{"review": "statement_mismatch", "outcome": "succeeded", "note": "it is paid"}).Is(http.StatusConflict)
		w.Do(http.MethodDelete, "/v1/statements/"+string(imported.ID), nil).Is(http.StatusOK)
		w.Expect(p, "open")
	}
}

func TestARefundMadeInWompisDashboardIsRecordedFromTheReview(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Paid(w.Create("wompi"))
		w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 20_000_00)
		name, file := w.StatementOf("wompi")
		Equal(t, DifferencesOf(w.Import("wompi", name, file)), []string{"unseen_refund 1042"})
		Equal(t, w.Await(p, "paid statement_mismatch").AmountRefunded, "0.00")
		w.Refund(p, Object{"amount": "20000"}).Is(http.StatusConflict).Has("unseen_refund")

		verdict := Object{"review": "statement_mismatch", "outcome": "succeeded", "note": "Refunded in the dashboard"}
		p = w.Post(PathOf(p)+"/resolve", verdict).Is(http.StatusOK).Payment()
		Equal(t, []string{Summary(p), p.AmountRefunded, p.Refunds[0].Source, p.Settlement.Net}, []string{"partially_refunded", "20000.00", "gateway", "40372.14"})
		w.Post(PathOf(p)+"/resolve", verdict).Is(http.StatusConflict)
		Equal(t, []any{DifferencesOf(w.Import("wompi", name, file)), w.MoneyCalls()}, []any{[]string{}, 0})
	})
}

func TestAPaidPaymentIsMissingOnlyOnceThePeriodsShouldHaveHeldIt(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Read(w.Sell("gone"))
		saleAt := func(offset time.Duration) string {
			return p.PaidAt.Add(offset).Format(time.RFC3339) + ",sale,,,5,0,5\n"
		}
		account := string(p.Account)
		Equal(t, w.Import(account, "", plainHeader+saleAt(-72*time.Hour)+saleAt(-time.Second)).Total, 2)
		Equal(t, w.Import(account, "", plainHeader+saleAt(48*time.Hour)).Total, 1)
		bridge := w.Import(account, "", plainHeader+saleAt(-48*time.Hour)+saleAt(time.Hour))
		Equal(t, DifferencesOf(bridge)[0], "missing_from_statement gone")
		w.Await(p, "paid statement_mismatch")
		w.Import(account, "", plainHeader+p.PaidAt.Add(96*time.Hour).Format(time.RFC3339)+",sale,,"+p.GatewayReference+","+p.Amount+",0,"+p.Amount)
		w.Expect(p, "paid")
	})
}

func TestOverlappingFilesCountEachMovementOnceAndEqualOnesEach(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		const refund = "2026-04-03 10:00,refund,t1,,-10,0,-10\n"
		w.Import("payu", "", plainHeader+"2026-04-02 09:00,sale,t1,,100,4,96\n"+refund)
		later := w.Import("payu", "", plainHeader+refund+refund+"2026-04-04 10:00,refund,t1,,-10,0,-10\n")
		Equal(t, []int{later.Movements, later.NewMovements}, []int{3, 2})
		Equal(t, w.SignIn(ShopKey).SumsOf("payu", "net"), map[string]int64{"sale": 96_00, "refund": -30_00, "all": 66_00})
		Equal(t, w.Import("payu-form", "", plainHeader+refund).NewMovements, 1)
	})
}

func TestAFileThatCannotBeReadWholeStoresNothing(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Read(w.Sell("1"))
		account := string(p.Account)
		good := plainHeader + "2026-04-03,sale,," + p.GatewayReference + ",1,0,1\n" + strings.Repeat("2026-04-03,sale,,MARKER,1,0,1\n", 1000)
		w.Upload(account, "", good+"2026-04-03,sale,,,9,1,9\n").Is(http.StatusUnprocessableEntity).Has("unreadable_statement", "line 1003", "does not add up")
		_, wompis := w.StatementOf("wompi")
		w.Upload(account, "", wompis).Is(http.StatusUnprocessableEntity).Has("this is Wompi's disbursement report", "statement_report")
		w.Upload("izipay", "", "\xD0\xCF\x11\xE0").Is(http.StatusUnprocessableEntity).Has(".xls", "layout is not known")
		w.As(ReaderKey).Upload(account, "", good).Is(http.StatusForbidden)
		w.Upload("absent", "", good).Is(http.StatusNotFound)
		Equal(t, []any{len(ListOf[Object](w.Get("/v1/statements")).Data), w.Read(p).Version, len(w.SignIn(ShopKey).SumsOf(account, "net"))}, []any{0, p.Version, 0})
	})
}

func TestAFilePastTheLimitIsRefusedBeforeItIsSent(t *testing.T) {
	w := OnSQLite(t, Options{})
	conn, err := net.Dial("tcp", strings.TrimPrefix(w.URL, "http://"))
	Must(t, err)
	defer conn.Close()
	fmt.Fprintf(conn, "POST /v1/accounts/payu/statements HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n", ShopKey, 32<<20+1)
	answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
	Must(t, err)
	defer answer.Body.Close()
	Equal(t, answer.StatusCode, http.StatusRequestEntityTooLarge)
}

func TestAKeyOfAnotherAccountSeesNoStatement(t *testing.T) {
	w := OnSQLite(t, Options{})
	path := "/v1/statements/" + string(w.Import("wompi", "", plainHeader).ID)
	_, other := w.IssueKey("izipay")
	other.Get(path).Is(http.StatusNotFound)
	other.Do(http.MethodDelete, path, nil).Is(http.StatusNotFound)
	other.Upload("wompi", "", plainHeader).Is(http.StatusNotFound)
	other.Get("/v1/statements").Lacks("stm_")
	other.SignIn(other.Key).Open("/books.csv?account=wompi").Is(http.StatusNotFound)
}

func TestTheImportCommandWorksWithTheServiceUpOrDown(t *testing.T) {
	t.Parallel()
	w := PrepareWorld(t, storetest.SQLite(t), Options{})
	folder := FolderWith(t, w.Settings())
	Must(t, os.WriteFile(filepath.Join(folder, "abril.csv"), []byte(plainHeader+"2026-04-03,sale,t1,A-1,100,4,96\n"), 0o600))
	Run(t, folder, nil, "import", "abril.csv", "--account", "payu").Is(0).Has("Importing abril.csv", "1 movements, 1 of them new", "sold outside")
	Run(t, folder, nil, "import", "recaudo.toml", "--account", "payu").Is(1).Has("no report that is known")
	running := StartProcess(t, folder, "serve")
	Run(t, folder, nil, "import", "abril.csv", "--account", "payu", "--url", running.URL).Is(0).Has("1 movements, 0 of them new")
}

func TestAMovementCountsOnceWhicheverWayEachFileNamesItAndTheLaterFiguresWin(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Paid(w.Create("izipay"))
		w.Refund(p, Object{"amount": "20"}).Is(http.StatusCreated)
		w.Await(p, "partially_refunded")
		charge, reference := string(p.Attempts[0].Transaction), strings.ToLower(p.GatewayReference)
		const header = "date,type,transaction,reference,gross,fee,net,paid_out_on\n"
		check := func(rows string, wantNew int, wantNet string) {
			t.Helper()
			imported := w.Import("izipay", "", header+rows)
			books := money.New(w.SignIn(ShopKey).SumsOf("izipay", "net")["all"], money.PEN).Decimal()
			Equal(t, []any{imported.NewMovements, w.Read(p).Settlement.Net, books}, []any{wantNew, wantNet, wantNet})
		}
		check("2026-04-03,sale,"+charge+",,90,5,85,\n2026-04-05T00:30:00-04:00,refund,"+charge+",,-20,0,-20,\n", 2, "65.00")
		check("2026-04-03 10:00,sale,,"+reference+",90,4,86,\n2026-04-04 10:00,refund,,"+reference+",-20,0,-20,\n", 0, "66.00")
		check("2026-04-03,sale,"+charge+",,90,3,87,2026-04-06\n", 0, "67.00")
		check("2026-04-03,sale,"+charge+",,90,3,87,\n", 0, "67.00")
		Equal(t, []any{*w.Await(p, "partially_refunded").Settlement.PaidOutOn}, []any{statement.Day("2026-04-06")})
		w.Upload("payu", "", "date,type,gross,net,currency\n2026-04-03,sale,1,1,PEN").Is(http.StatusUnprocessableEntity).Has("another account")
		w.Upload("payu", "", "date,type,gross,net\n2092-04-03,sale,1,1").Is(http.StatusUnprocessableEntity).Has("a year ahead")
	})
}

func TestEqualRefundsOfTwoChargesAreNoCopiesOfEachOther(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("payu-form")
		refundOf := func(charge string) string {
			return "2026-04-03,refund," + charge + "," + p.GatewayReference + ",-20,0,-20\n"
		}
		w.Import("payu-form", "", plainHeader+refundOf("a")+refundOf("b"))
		Equal(t, w.Import("payu-form", "", plainHeader+refundOf("b")).Differences[0].Amount, "40.00")
		Equal(t, w.SignIn(ShopKey).SumsOf("payu-form", "net")["all"], -40_00)
	})
}
