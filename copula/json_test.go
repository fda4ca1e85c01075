package copula_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestString(t *testing.T) {
	for want, c := range map[string]*copula.Copula{
		"gumbel(1.461)":          kit.Model("gumbel", 2, 1.46078),
		"bb1-180(0.6452, 1.106)": kit.Model("bb1-180", 3, 0.64521, 1.1059),
		"clayton-90(2)":          kit.Model("clayton-90", 2, 2),
		"independence":           kit.Model("independence", 2),
		"<no copula>":            nil,
	} {
		if got := fmt.Sprint(c); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestACopulaInsideOtherJSON(t *testing.T) {
	type holder struct {
		Pointer, Absent *copula.Copula
		Value           copula.Copula
	}
	const file = `{"format":"fitcop-model","version":1,"family":"joe-180","dim":3,"params":[1.5]}`
	const want = `{"Pointer":` + file + `,"Absent":null,"Value":` + file + `}`
	c := kit.Model("joe-180", 3, 1.5)
	if got := string(kit.Must(json.Marshal(holder{Pointer: c, Value: *c}))); got != want {
		t.Errorf("got %s", got)
	}
	var back holder
	if err := json.Unmarshal([]byte(want), &back); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(back.Pointer, &back.Value, back.Absent == nil); got != "joe-180(1.5) joe-180(1.5) true" {
		t.Errorf("read %s", got)
	}
}

func TestUnmarshalLeavesACopulaInUseAlone(t *testing.T) {
	file, c := kit.Must(os.ReadFile("testdata/version1.json")), kit.Model("gumbel", 2, 2)
	if err := json.Unmarshal(file, c); err == nil || !strings.Contains(err.Error(), "immutable") || c.String() != "gumbel(2)" {
		t.Errorf("got %v, and the copula is now %v", err, c)
	}
	var fresh copula.Copula
	if err := json.Unmarshal([]byte(`{"schema": 1}`), &fresh); err == nil {
		t.Error("read what is no model file")
	}
	if _, err := json.Marshal(&fresh); err == nil {
		t.Error("marshalled a zero Copula")
	}
	if err := json.Unmarshal(file, &fresh); err != nil || fresh.String() != "bb1-180(0.6, 1.3)" {
		t.Errorf("read %v, %v", &fresh, err)
	}
}
