package clock

import "time"

const sqlLayout = "2006-01-02 15:04:05.999999"

// AppendSQL appends what FormatSQL returns. It runs for every row of a time
// column, where the time package's layouts cost more than the sketch does.
func AppendSQL(text []byte, micros int64) []byte {
	at := time.UnixMicro(micros).UTC()
	year, month, day := at.Date()
	if year < 0 || year > 9999 {
		return at.AppendFormat(text, sqlLayout)
	}
	hour, minute, second := at.Clock()
	tens := func(n int) byte { return byte('0' + uint(n)/10) }
	ones := func(n int) byte { return byte('0' + uint(n)%10) }
	text = append(text, tens(year/100), ones(year/100), tens(year%100), ones(year), '-',
		tens(int(month)), ones(int(month)), '-', tens(day), ones(day), ' ',
		tens(hour), ones(hour), ':', tens(minute), ones(minute), ':', tens(second), ones(second))
	if fraction := at.Nanosecond() / 1000; fraction > 0 {
		high, middle, low := fraction/10000, fraction/100%100, fraction%100
		text = append(text, '.', tens(high), ones(high), tens(middle), ones(middle), tens(low), ones(low))
		for text[len(text)-1] == '0' {
			text = text[:len(text)-1]
		}
	}
	return text
}
