package table

import (
	"errors"
	"fmt"
	"strings"
)

// foreignFormats are the files that people try and fitcop does not read.
var foreignFormats = []struct{ magic, what string }{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
	{"%PDF-", "a PDF document"},
	{"\xfd7zXZ", "an xz archive"},
	{"\x28\xb5\x2f\xfd", "a zstd archive"},
	{"BZh91AY", "a bzip2 archive"},
	{"<?xml", "XML"},
	{"<!DOCTYPE", "a web page"},
	{"<html", "a web page"},
	{`{"`, "JSON"},
	{`[{`, "JSON"},
}

func checkIsText(start string) error {
	for _, format := range foreignFormats {
		if strings.HasPrefix(start, format.magic) {
			return fmt.Errorf("this is %s: save the table as CSV, xlsx or Parquet", format.what)
		}
	}
	if looksBinary(start) {
		return errors.New("this is a binary file, not CSV, gzip, xlsx or Parquet; if it is text, name its encoding in the option Encoding")
	}
	return nil
}
