package operation

import (
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/mail/mailbox"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// mailedWorld is a world whose alerts go to a mailbox.
type mailedWorld struct {
	*World
	box *mailbox.Mailbox
}

func mailSettings(address string) string {
	return "\n[mail]\nserver = 'smtp://" + address + "'\nfrom = 'pagos@example.com'\nalerts = ['owner@example.com']\nlanguage = 'en'\n"
}

func newMailbox(t *testing.T) *mailbox.Mailbox {
	box, err := mailbox.Start(mailbox.Options{})
	Must(t, err)
	t.Cleanup(func() { Must(t, box.Close()) })
	return box
}

func mailed(t *testing.T, newDatabase func(testing.TB) string, o Options) mailedWorld {
	t.Parallel()
	box := newMailbox(t)
	o.Webhook += mailSettings(box.Address)
	return mailedWorld{NewWorld(t, newDatabase(t), o), box}
}

// pass moves the clock in steps, each of which the watcher sees.
func (w mailedWorld) pass(steps int, step time.Duration) {
	for range steps {
		w.Advance(step)
		time.Sleep(150 * time.Millisecond)
	}
}

// awaitLetter gives the subject and text of a letter, counted from one, which must also be the last.
func (w mailedWorld) awaitLetter(number int) Response {
	w.T.Helper()
	Eventually(w.T, number, func() int {
		w.pass(1, 5*time.Second)
		return len(w.box.Letters())
	})
	letter := w.box.Letters()[number-1]
	return Response{T: w.T, Body: letter.Subject + "\n" + letter.Text}
}

func (w mailedWorld) expectNoMore(letters int) {
	w.T.Helper()
	w.pass(4, time.Minute)
	Equal(w.T, len(w.box.Letters()), letters)
}

func underpay(c Client, reference string) view.Payment {
	p := c.Create("payu-form", Object{"reference": reference})
	c.Notify(p, Confirmation(c.T, p, "value", "100.00")).Is(http.StatusOK)
	return p
}

func TestABurstOfReviewsOnThreeNodesMakesOneMail(t *testing.T) {
	w := mailed(t, storetest.Postgres, Options{})
	nodes := []Client{w.Client, w.Client, w.Client}
	nodes[1].URL, nodes[2].URL = w.StartNode().URL, w.StartNode().URL
	first := underpay(w.Client, "<b>Ñandú</b> =?utf-8?q?x?=")
	Together(14, func(i int) view.Payment { return underpay(nodes[i%3], "burst") })
	w.awaitLetter(1).Has("Recaudo: 15 payments need review\n", "“<b>Ñandú</b> =?utf-8?q?x?=”", "Wrong amount: A charge came for another amount",
		"/console/payments/"+string(first.ID)+"\n", "not shown here: 5")

	// The next waits for the quiet time, and leaves out what was settled meanwhile.
	w.Resolve(underpay(w.Client, "settled"), "amount_mismatch")
	underpay(w.Client, "later")
	w.expectNoMore(1)
	w.Restart()
	w.Advance(10 * time.Minute)
	w.awaitLetter(2).Has("A payment needs review", "“later”").Lacks("settled", "burst")
	w.Advance(2 * Day)
	w.expectNoMore(2)
}

func TestAlertsOutlastAMailServerThatIsDown(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{})
	w.box.Refuse(true)
	underpay(w.Client, "1")
	w.expectNoMore(0)
	Response{T: t, Body: w.Log.String()}.Has("the mail server 127.0.0.1", "try again later")
	w.box.Refuse(false)
	w.awaitLetter(1).Has("A payment needs review")
}

func TestAMailServerThatHangsDelaysNeitherASaleNorTheStop(t *testing.T) {
	hanging, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	defer hanging.Close()
	w := mailedWorld{World: OnSQLite(t, Options{Webhook: mailSettings(hanging.Addr().String())})}
	underpay(w.Client, "1")
	w.pass(5, time.Minute)
	conn, err := hanging.Accept()
	Must(t, err)
	defer conn.Close()

	p := w.Create("payu")
	w.Pay(p, sandbox.Approve)
	Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	w.Stop(w.App)
	Response{T: t, Body: w.Log.String()}.Lacks("did not answer in time")
}

func TestAnEndpointThatHasFailedForFifteenMinutesIsMailedAndThenDaily(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{RetryAfter: 5 * Day})
	w.Shop.AnswerWith(func(view.Event) int { return http.StatusBadGateway })
	event := w.Events(w.Sell("1"))[0]
	Eventually(t, 1, func() int { return len(w.Deliveries(event)[0].Tries) })
	w.Advance(10 * time.Minute)
	w.expectNoMore(0)
	hook := ListOf[Webhook](w.Get("/v1/webhooks")).Data[0]
	w.awaitLetter(1).Has("Recaudo: A webhook is failing", w.Shop.URL, w.URL+"/console/webhooks/"+hook.ID)
	w.Advance(20 * time.Hour)
	w.expectNoMore(1)
	w.Advance(4 * time.Hour)
	w.awaitLetter(2).Has("A webhook is failing")
}

func TestRefusedCredentialsAreMailedAndAGatewaysOutageIsNot(t *testing.T) {
	w := mailed(t, storetest.Postgres, Options{Accounts: strings.Replace(CountryAccount("MX", 512324), sandbox.PayUAPILogin, "revoked-login", 1)})
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
	w.Post(PathOf(w.Create("izipay"))+"/sync", nil).Is(http.StatusBadGateway)
	w.Fault(sandbox.CallQuery, sandbox.FaultRefuse, 1)
	w.Post(PathOf(w.Create("wompi"))+"/sync", nil).Is(http.StatusBadGateway)
	w.Post(PathOf(w.Create("payu-MX", Object{"amount": "100", "currency": "MXN"}))+"/sync", nil).Is(http.StatusBadGateway)
	w.awaitLetter(1).Has("Recaudo: A gateway refuses the credentials\n", "/console/accounts/payu-MX\n", "America/Mexico_City").Lacks("izipay", "wompi", "revoked-login")

	w.Options.Accounts = CountryAccount("MX", 512324)
	w.Restart()
	Eventually(t, false, func() bool { return strings.Contains(string(Dump(t, w.Database)), "credentials refused/") })
	w.Advance(2 * Day)
	w.expectNoMore(1)
}

func TestCredentialsThatAreRefusedAtTheCheckoutAreMailed(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{Accounts: mercadoPagoAccount("revoked", sandbox.MercadoPagoColombiaToken+"9")})
	w.Attempt(w.Create("revoked"), Object{"method": "hosted"}).Is(http.StatusBadGateway)
	w.awaitLetter(1).Has("A gateway refuses the credentials", "/console/accounts/revoked\n")
}

func TestAnEventThatAWorkingShopRefusesIsMailed(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{})
	w.Shop.AnswerWith(refusePoison)
	poison := w.Events(w.Sell("poison"))[0]
	Eventually(t, "failed", func() string { return w.Deliveries(poison)[0].Status })
	taken := w.Events(w.Sell("taken"))[0]
	Eventually(t, "delivered", func() string { return w.Deliveries(taken)[0].Status })
	w.Advance(time.Hour)
	w.awaitLetter(1).Has("Recaudo: The shop has missed some events\n", "(1 of them)")
}

func TestRefusedNotificationsMakeOneMailADay(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{})
	p := w.Create("payu-form")
	forge := func() {
		w.Notify(p, Replace(Confirmation(t, p), `sign=\w+`, "sign="+strings.Repeat("0", 32))).Is(http.StatusForbidden)
	}
	forge()
	w.awaitLetter(1).Has("Notifications are being refused", "payu-form", "Wrong signature", "/console/notifications?outcome=refused&account=payu-form")
	w.Advance(2 * time.Hour)
	forge()
	w.expectNoMore(1)
}

func TestSalesWithNoNotificationAreMailedAndAbandonedFormsAreNot(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{})
	for range 4 {
		w.Hosted(w.Create("payu-form"))
	}
	for range 2 {
		p := w.Create("payu")
		w.PayUnnoticed(p)
		w.Sync(p)
	}
	w.Advance(16 * time.Minute)
	w.awaitLetter(1).Has("Recaudo: Notifications have stopped\n", "/console/accounts/payu\n").Lacks("payu-form")
}

func TestQueriesThatFallBehindAreMailedMeasuredAndShown(t *testing.T) {
	w := mailed(t, storetest.SQLite, Options{QueryInterval: "6h"})
	var last view.Payment
	for range 3 {
		last = w.Create("izipay")
		w.Hosted(last)
	}
	console := w.SignIn(ShopKey)
	page := func() Response { return console.Open("/payments/" + string(last.ID) + "?lang=en") }
	page().Has("Next query to the gateway: ", "The buyer went to the gateway")
	w.pass(3, 8*time.Minute)
	w.Advance(25 * time.Minute)
	w.awaitLetter(1).Has("Recaudo: Queries are falling behind\n", "/console/payments?account=izipay")
	page().Has("waiting its turn since")
	metrics := w.Get("/metrics").Has(`recaudo_query_wait_seconds{account="izipay",priority="likely"} 2`).Body
	Equal(t, regexp.MustCompile(`recaudo_oldest_due_payment_seconds 2\d\d\d\b`).MatchString(metrics), true)
}

func TestADatabaseThatCannotBeWrittenIsMailedAndMeasured(t *testing.T) {
	w := mailed(t, storetest.Postgres, Options{})
	w.Get("/metrics").Has("recaudo_database_up 1")
	for _, table := range []string{"marks", "payments"} {
		storetest.Exec(t, w.Database, `ALTER TABLE `+table+` ADD CONSTRAINT full_disk CHECK (false) NOT VALID`)
	}
	w.Post("/v1/payments", Order("payu-form")).Is(http.StatusServiceUnavailable)
	Eventually(t, true, func() bool { return strings.Contains(w.Get("/metrics").Body, "recaudo_database_up 0") })
	w.pass(2, 2*time.Minute)
	w.awaitLetter(1).Has("The database is failing")
	w.expectNoMore(1)
}

func TestDoctorSendsATestMailOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	box := newMailbox(t)
	folder := FolderWith(t, strings.Replace(mailSettings(box.Address), "'en'", "'es'", 1))
	Run(t, folder, nil, "doctor").Is(0).Has("--test-mail")
	Equal(t, len(box.Letters()), 0)
	Run(t, folder, nil, "doctor", "--test-mail").Is(0).Has("took a test mail")
	Equal(t, box.Letters()[0].Subject, "Recaudo: Prueba de las alertas")
	box.Refuse(true)
	Run(t, folder, nil, "doctor", "--test-mail").Is(1).Has("try again later")
	Run(t, FolderWith(t, ""), nil, "doctor", "--test-mail").Is(1).Has("add [mail]")
}
