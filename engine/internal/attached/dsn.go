package attached

import (
	"cmp"
	"errors"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/go-sql-driver/mysql"
)

const connectTimeout = 10 * time.Second

// errMalformed quotes nothing: where a DSN is misread, any part of it may be the password.
var errMalformed = errors.New("its DSN is malformed; write USER:PASSWORD@tcp(HOST:PORT)/DATABASE or " +
	"mysql://USER:PASSWORD@HOST:PORT/DATABASE, with special characters in a URL percent-encoded")

// configure reads a DSN or a mysql:// URL. The password is for one that has none.
func configure(dsn, password string) (config *mysql.Config, err error) {
	defer func() {
		if recover() != nil { // the driver panics on a parameter that it once had
			config, err = nil, errMalformed
		}
	}()
	parse := mysql.ParseDSN
	if strings.HasPrefix(strings.ToLower(dsn), "mysql://") {
		parse = parseURL
	}
	config, err = parse(dsn)
	switch {
	case err != nil, !slices.Contains([]string{"tcp", "tcp4", "tcp6", "unix"}, config.Net), strings.Contains(config.DBName, "@"):
		return nil, errMalformed
	case config.DBName == "":
		return nil, errors.New("its DSN names no database; end it with /DATABASE")
	case config.AllowAllFiles:
		return nil, errors.New("allowAllFiles is refused, since it lets the server read this machine's files")
	}
	config.Passwd = cmp.Or(config.Passwd, password)
	config.Timeout = cmp.Or(config.Timeout, connectTimeout)
	config.Logger = &mysql.NopLogger{}
	config.ParseTime, config.MultiStatements, config.ClientFoundRows, config.CheckConnLiveness = false, false, true, true
	return config, nil
}

func parseURL(text string) (*mysql.Config, error) {
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.Fragment != "" || strings.Contains(u.RawQuery, "@") {
		return nil, errMalformed
	}
	address := net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), "3306"))
	config, err := mysql.ParseDSN("tcp(" + address + ")/?" + strings.ReplaceAll(u.RawQuery, "/", "%2F"))
	if err != nil {
		return nil, err
	}
	config.User, config.DBName = u.User.Username(), strings.TrimPrefix(u.Path, "/")
	config.Passwd, _ = u.User.Password()
	return config, nil
}
