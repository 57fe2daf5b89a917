package message

import (
	"fmt"
	"math"
)

// WithError spells a number down to the second digit of its standard error, if it has one.
func WithError(number, se float64) (spelt string, hasError bool) {
	if !(se > 1e-9) {
		return "", false
	}
	decimals := max(1-int(math.Floor(math.Log10(se))), 0)
	return fmt.Sprintf("%.*f ± %.*f", decimals, number, decimals, se), true
}
