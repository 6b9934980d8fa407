// Package payment is the model and its rules. It is pure: no I/O, no clock and no randomness.
//
// A caller loads a [Payment], calls the methods that change it, and then [Payment.Settle], which derives the status and
// returns the events to publish. [Payment.DueAt] then says when it next needs attention.
//
// The model has three jobs, and a file's name begins with its job:
//
//	ledger_    What money moved, and so the status. It is fed only by proven observations. Start at Observe.
//	call_      What we asked the gateway to do, and whether it did: charges, refunds, captures and voids. Start at Call.
//	followup_  What is unproven, when to query the gateway, and when to ask a person. Start at plannedQueries.
//
// docs/architecture.md has a glossary. The JSON form of these types is how payments are stored, so a member's JSON name
// never changes, and some differ from their Go names.
package payment
