// Package exact proves that a state of a model is best, or that the model has no solution. It knows no SQL.
//
// It is a part of the engine: its functions take types that only this module can name.
package exact

import (
	"github.com/choosedb/choosedb/exact/internal/prove"
	"github.com/choosedb/choosedb/internal/model"
)

// Prove works until its partner stops it, or until it has a proof: that no solution beats the partner's best or,
// where that is none, that there is no solution. alone says that no other search runs beside it.
func Prove(m *model.Model, partner model.Partner, alone bool) (proved bool) {
	return prove.Run(m, partner, alone)
}
