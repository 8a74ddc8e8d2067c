// Package crash tests that a database outlives a killed process, a power cut, a failing disk and an upgrade.
//
// The tests of random moments take a few by default. For the long test:
//
//	go test -tags gms_pure_go ./tests/crash -rounds 200
package crash
