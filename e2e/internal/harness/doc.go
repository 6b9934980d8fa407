// Package harness is what the packages under e2e share. They import it with a dot, so that a test reads as a story:
//
//	func TestADeclineCanBeRetried(t *testing.T) {
//		Everywhere(t, Options{}, func(t *testing.T, w *World) {
//			p := w.Create("payu")
//			w.Pay(p, sandbox.Decline)
//			w.Await(p, "declined")
//			w.Pay(p, sandbox.Approve)
//			w.Await(p, "paid")
//			w.ExpectEvents(p, "payment.declined", "payment.paid")
//		})
//	}
//
// A [World] is a service with its own database, simulators, clock and ports, so tests run side by side.
// settings.go lists its accounts and keys, and [Options] adds to them. Start with one of these, each of which
// makes the test parallel:
//
//   - [Everywhere] runs a test on SQLite and on PostgreSQL.
//   - [OnSQLite] is enough for a rule that the database has no part in.
//   - [Conforms] runs it for each gateway on each database.
//   - [ProxiedWorld] lets the test change what a gateway answers.
//
// Act as the shop with the methods of [Client], as the buyer with [World.Pay], as the gateway with [World.Act] and
// [World.Fault], and in the console with [Client.SignIn]. Check an answer with the methods of [Response].
// [Run] and [StartProcess] use the built binary, and [NewBrowser] starts Chromium.
//
// Do not sleep. Move the clock with [World.Advance], and wait for background work with [Client.Await] or [Eventually].
//
// go test -short must stay under 30 seconds. It skips the tests that use the binary or Chromium, and the packages
// that call [SlowMain]. Any other test that takes seconds begins with slowtest.Skip.
//
// A function that only one package needs stays in that package. A new package calls [Main] from its TestMain.
package harness
