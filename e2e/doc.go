// Package e2e tests the whole service over HTTP, against the simulators, on both databases and in Chromium.
// Each subject is a package below this one:
//
//	api          requests, keys, accounts, webhooks and limits
//	conformance  what every gateway must do alike
//	gateways     what is particular to one gateway, and the messages that others recorded
//	settlement   notifications, queries and refusals: what counts as paid or refunded
//	pages        checkout, the console and the demo
//	operation    commands, logs, metrics, nodes, backups, and the databases kept in testdata
//	rehearsal    the rehearse command, and the replay of its reports
//	faults       kills, signals, database failures, and the simulation of many buyers
//	release      archives, packages and the example shops
//
// They share internal/harness, whose package comment shows how to write a test. The folder sdk is a module of its own.
package e2e
