// Package statement reads the reports in which a gateway says what it took from each sale, and what it paid out.
//
// A gateway's package gives the [Layout] of its report, and [Plain] is one that any report can be put into:
//
//	file := statement.CSV("report.csv", data)
//	period, err := wompi.Statement().Read(file, func(m statement.Movement) error { … })
//
// A file may have been opened and saved in a spreadsheet. What is then ambiguous is an [*Error] with its line, and is
// never guessed. No fee is ever worked out from a rate.
package statement

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()
