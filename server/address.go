package server

import (
	"fmt"
	"net"
	"net/netip"
)

// listenAddress looks no name up, so that the answer cannot depend on a name server.
func listenAddress(address string, hasRootPassword bool) (*net.TCPAddr, error) {
	if address == "" {
		address = DefaultAddress
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: give a host and a port, such as %s", address, DefaultAddress)
	}
	switch host {
	case "localhost":
		host = "127.0.0.1"
	case "":
		host = "0.0.0.0"
	}
	ip, err := netip.ParseAddr(host)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: the host must be an IP address or localhost", address)
	}
	parsed, err := netip.ParseAddrPort(net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: the port must be a number from 0 to 65535", address)
	}
	if !ip.IsLoopback() && !hasRootPassword {
		return nil, fmt.Errorf("cannot listen on %q: %w", address, ErrNoRootPassword)
	}
	return net.TCPAddrFromAddrPort(parsed), nil
}
