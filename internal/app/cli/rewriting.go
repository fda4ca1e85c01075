package cli

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/output/report"
)

// optionFlags has the flag for each Go option that the library's messages may name.
var optionFlags = map[string]string{
	"Exact": "--exact", "Ties": "--ties", "Criterion": "--criterion", "Method": "--method",
	"Replicates": "--bootstrap", "Fixed": "--fixed", "Covers": "--cover", "Given": "--given",

	"Columns": "--columns", "Censored": "--censored", "Event": "--event", "Truncated": "--truncated", "Missing": "--missing",
	"Long": "--long", "Absent": "--absent", "Range": "--range", "By": "--by", "Sheet": "--sheet", "NA": "--na",
	"Delimiter": "--delimiter", "Decimal": "--decimal", "Header": "--header", "Skip": "--skip",
	"Encoding": "--encoding", "KeepTotal": "--keep-total", "MaxRows": "--max-rows",
	"MaxColumns": "--max-columns", "MaxLineMiB": "--max-line", "MaxUnpackedMiB": "--max-unpacked",
}

// optionPhrase matches the library's four ways to name an option, and captures the
// name, a value, a map's key and value, and a list:
//
//	the option Exact                           --exact
//	the option Criterion "bic"                 --criterion bic
//	the option Censored {"loss": "capped"}     --censored loss=capped
//	the option Long [day,line,paid]            --long day,line,paid
var optionPhrase = regexp.MustCompile(`\b[Tt]he option ([A-Z]\w*)(?: "([\w.+-]+)"| \{"([^"]+)": "([^"]+)"\}| \[(.+)\]$)?`)

// withFlags rewrites a message of the library for a user of the command, who sets
// flags and not Go options. All that the command prints or stores passes through it.
func withFlags(message string) string {
	message = optionPhrase.ReplaceAllStringFunc(message, func(phrase string) string {
		parts := optionPhrase.FindStringSubmatch(phrase)
		switch flag, known := optionFlags[parts[1]]; {
		case !known:
			return phrase
		case parts[2] != "":
			return flag + " " + parts[2]
		case parts[3] != "":
			return flag + " " + parts[3] + "=" + parts[4]
		case strings.ContainsAny(parts[5], ` ()&$"`): // as a shell needs it
			return flag + " '" + parts[5] + "'"
		case parts[5] != "":
			return flag + " " + parts[5]
		default:
			return flag
		}
	})
	return strings.ReplaceAll(message, "its encoding in --encoding", "its --encoding") // the flag can serve as the noun
}

// messageFields are the fields of documents that hold the library's words. Other
// strings, such as the names of columns, are the user's and stay as they are.
var messageFields = []string{"Warnings", "Notes", "Verdict", "Reason", "Traps"}

// documentWithFlags returns a copy of the document with withFlags applied to its
// messageFields, at any depth. It goes by the fields' names so that a new kind of
// document needs no code here.
func documentWithFlags[D report.Document](doc D) D {
	rewriteMessages(reflect.ValueOf(&doc).Elem(), false)
	return doc
}

// rewriteMessages sets v, but copies whatever v shares with others before changing it.
func rewriteMessages(v reflect.Value, isMessage bool) {
	if !v.CanSet() || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.String:
		if isMessage {
			v.SetString(withFlags(v.String()))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			rewriteMessages(v.Field(i), slices.Contains(messageFields, v.Type().Field(i).Name))
		}
	case reflect.Slice:
		if v.Len() == 0 || v.Index(0).CanFloat() { // there may be millions of numbers
			return
		}
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			rewriteMessages(v.Index(i), isMessage)
		}
	case reflect.Pointer, reflect.Interface:
		inner := reflect.New(v.Elem().Type())
		inner.Elem().Set(v.Elem())
		rewriteMessages(inner.Elem(), isMessage)
		if v.Kind() == reflect.Interface {
			inner = inner.Elem()
		}
		v.Set(inner)
	}
}
