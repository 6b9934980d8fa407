package statement

// habits are how a file writes numbers and dates, as far as its unambiguous cells show.
type habits struct {
	decimalPoint, decimalComma bool
	dayFirst, monthFirst       bool
}

// survey goes through the whole file, once.
func (s *sheet) survey() habits {
	if s.habits != nil {
		return *s.habits
	}
	s.habits = new(habits)
	for record, err := range s.file.Records {
		if err != nil {
			break // the reading itself will come to it
		}
		cells := unpack(record.Cells)
		for column, place := range s.header.places {
			if record.Line > s.header.line && place < len(cells) && !isFreeText(column) {
				s.habits.learn(trim(cells[place]))
			}
		}
	}
	return *s.habits
}

// isFreeText reports a column in which a shop may have written anything, in any way.
func isFreeText(column string) bool {
	switch fold(column) {
	case "reference", "referencia", "externalreference", "description":
		return true
	}
	return false
}

func (h *habits) learn(cell string) {
	if date, isDate := splitDate(cell); isDate {
		h.dayFirst = h.dayFirst || date.mayBeSwapped && date.day > 12
		h.monthFirst = h.monthFirst || date.mayBeSwapped && date.month > 12
		return
	}
	digits, _ := withoutSigns(cell)
	withPoint, withComma := readings(digits)
	h.decimalPoint = h.decimalPoint || withPoint != "" && withComma == ""
	h.decimalComma = h.decimalComma || withComma != "" && withPoint == ""
}

// decimalMark is zero if the file shows neither, or both.
func (h habits) decimalMark() rune {
	switch {
	case h.decimalPoint == h.decimalComma:
		return 0
	case h.decimalPoint:
		return '.'
	}
	return ','
}
