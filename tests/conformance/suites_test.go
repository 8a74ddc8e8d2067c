package conformance

import (
	"os"
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/enginetest"
	"github.com/dolthub/go-mysql-server/enginetest/queries"
)

// suiteVariable names the suite that a child process runs.
const suiteVariable = "CHOOSEDB_SUITE"

var suites = map[string]func(*testing.T, enginetest.Harness){
	"Queries":                                 enginetest.TestQueries,
	"JoinQueries":                             enginetest.TestJoinQueries,
	"LateralJoinQueries":                      enginetest.TestLateralJoinQueries,
	"JSONTableQueries":                        enginetest.TestJSONTableQueries,
	"JSONTableScripts":                        enginetest.TestJSONTableScripts,
	"InfoSchema":                              enginetest.TestInfoSchema,
	"AnsiQuotesSqlMode":                       enginetest.TestAnsiQuotesSqlMode,
	"OrderByGroupBy":                          enginetest.TestOrderByGroupBy,
	"ColumnAliases":                           enginetest.TestColumnAliases,
	"DerivedTableOuterScopeVisibility":        enginetest.TestDerivedTableOuterScopeVisibility,
	"AmbiguousColumnResolution":               enginetest.TestAmbiguousColumnResolution,
	"QueryErrors":                             enginetest.TestQueryErrors,
	"InsertInto":                              enginetest.TestInsertInto,
	"InsertDuplicateKeyKeyless":               enginetest.TestInsertDuplicateKeyKeyless,
	"InsertIgnoreInto":                        enginetest.TestInsertIgnoreInto,
	"IgnoreIntoWithDuplicateUniqueKeyKeyless": enginetest.TestIgnoreIntoWithDuplicateUniqueKeyKeyless,
	"InsertIntoErrors":                        enginetest.TestInsertIntoErrors,
	"SpatialQueries":                          enginetest.TestSpatialQueries,
	"SpatialInsertInto":                       enginetest.TestSpatialInsertInto,
	"SpatialUpdate":                           enginetest.TestSpatialUpdate,
	"SpatialDelete":                           enginetest.TestSpatialDelete,
	"ReplaceInto":                             enginetest.TestReplaceInto,
	"ReplaceIntoErrors":                       enginetest.TestReplaceIntoErrors,
	"Update":                                  enginetest.TestUpdate,
	"UpdateIgnore":                            enginetest.TestUpdateIgnore,
	"UpdateErrors":                            enginetest.TestUpdateErrors,
	"Delete":                                  enginetest.TestDelete,
	"DeleteErrors":                            enginetest.TestDeleteErrors,
	"Truncate":                                enginetest.TestTruncate,
	"Convert":                                 enginetest.TestConvert,
	"RowLimit":                                enginetest.TestRowLimit,
	"Scripts":                                 enginetest.TestScripts,
	"NumericErrorScripts":                     enginetest.TestNumericErrorScripts,
	"GeneratedColumns":                        enginetest.TestGeneratedColumns,
	"ComplexIndexQueries":                     enginetest.TestComplexIndexQueries,
	"Triggers":                                enginetest.TestTriggers,
	"RollbackTriggers":                        enginetest.TestRollbackTriggers,
	"ShowTriggers":                            enginetest.TestShowTriggers,
	"StoredProcedures":                        enginetest.TestStoredProcedures,
	"TriggerErrors":                           enginetest.TestTriggerErrors,
	"Views":                                   enginetest.TestViews,
	"RecursiveViewDefinition":                 enginetest.TestRecursiveViewDefinition,
	"CreateTable":                             enginetest.TestCreateTable,
	"DropTable":                               enginetest.TestDropTable,
	"RenameTable":                             enginetest.TestRenameTable,
	"RenameColumn":                            enginetest.TestRenameColumn,
	"AddColumn":                               enginetest.TestAddColumn,
	"ModifyColumn":                            enginetest.TestModifyColumn,
	"DropColumn":                              enginetest.TestDropColumn,
	"DropColumnKeylessTables":                 enginetest.TestDropColumnKeylessTables,
	"CreateDatabase":                          enginetest.TestCreateDatabase,
	"PkOrdinalsDDL":                           enginetest.TestPkOrdinalsDDL,
	"PkOrdinalsDML":                           enginetest.TestPkOrdinalsDML,
	"DropDatabase":                            enginetest.TestDropDatabase,
	"CreateForeignKeys":                       enginetest.TestCreateForeignKeys,
	"DropForeignKeys":                         enginetest.TestDropForeignKeys,
	"ForeignKeys":                             enginetest.TestForeignKeys,
	"FulltextIndexes":                         enginetest.TestFulltextIndexes,
	"CreateCheckConstraints":                  enginetest.TestCreateCheckConstraints,
	"ChecksOnInsert":                          enginetest.TestChecksOnInsert,
	"ChecksOnUpdate":                          enginetest.TestChecksOnUpdate,
	"DisallowedCheckConstraints":              enginetest.TestDisallowedCheckConstraints,
	"DropCheckConstraints":                    enginetest.TestDropCheckConstraints,
	"WindowFunctions":                         enginetest.TestWindowFunctions,
	"WindowRowFrames":                         enginetest.TestWindowRowFrames,
	"WindowRangeFrames":                       enginetest.TestWindowRangeFrames,
	"NamedWindows":                            enginetest.TestNamedWindows,
	"NaturalJoin":                             enginetest.TestNaturalJoin,
	"Variables":                               enginetest.TestVariables,
	"VariableErrors":                          enginetest.TestVariableErrors,
	"PreparedStatements":                      enginetest.TestPreparedStatements,
	"DateParse":                               enginetest.TestDateParse,
	"TransactionScripts":                      enginetest.TestTransactionScripts,
	"SessionSelectLimit":                      enginetest.TestSessionSelectLimit,
	"OnUpdateExprScripts":                     enginetest.TestOnUpdateExprScripts,
	"AddDropPks":                              enginetest.TestAddDropPks,
	"NullRanges":                              enginetest.TestNullRanges,
	"AlterTable":                              enginetest.TestAlterTable,
	"ColumnDefaults":                          enginetest.TestColumnDefaults,
	"CharsetCollationEngine":                  enginetest.TestCharsetCollationEngine,
	"Blobs":                                   enginetest.TestBlobs,
	"Indexes":                                 enginetest.TestIndexes,
	"IndexedExpressions":                      enginetest.TestIndexedExpressions,
	"IndexPrefix":                             enginetest.TestIndexPrefix,
	"TupleQueries":                            enginetest.TestTupleQueries,
	"SQLLogicTests":                           enginetest.TestSQLLogicTests,
	"TimeQueries":                             enginetest.TestTimeQueries,
	"InsertQueriesPrepared":                   enginetest.TestInsertQueriesPrepared,
	"UpdateQueriesPrepared":                   enginetest.TestUpdateQueriesPrepared,
	"DeleteQueriesPrepared":                   enginetest.TestDeleteQueriesPrepared,
	"ReplaceQueriesPrepared":                  enginetest.TestReplaceQueriesPrepared,
	"JoinQueriesPrepared":                     enginetest.TestJoinQueriesPrepared,
	"SpatialScripts":                          enginetest.TestSpatialScripts,
	"NaturalJoinEqual":                        enginetest.TestNaturalJoinEqual,
	"NaturalJoinDisjoint":                     enginetest.TestNaturalJoinDisjoint,
	"InnerNestedInNaturalJoins":               enginetest.TestInnerNestedInNaturalJoins,
	"JsonScripts":                             func(t *testing.T, h enginetest.Harness) { enginetest.TestJsonScripts(t, h, nil) },
	"UserPrivileges":                          func(t *testing.T, h enginetest.Harness) { enginetest.TestUserPrivileges(t, h.(*harness)) },
}

// TestSuite runs one suite, known failures included. To see why a case fails:
//
//	CHOOSEDB_SUITE=Scripts go test ./tests/conformance -run TestSuite
func TestSuite(t *testing.T) {
	suite, ok := suites[os.Getenv(suiteVariable)]
	if !ok {
		t.Skip("TestConformance runs this, once for each suite")
	}
	// These scripts would stop at a check of the plan, before they compare their results.
	for _, script := range slices.Concat(queries.FulltextTests, queries.IndexPrefixQueries) {
		for i := range script.Assertions {
			script.Assertions[i].CheckIndexedAccess = false
		}
	}
	suite(t, newHarness(t))
}
