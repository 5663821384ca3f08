// Package clients takes go-mssqldb through the server that run.sh started.
package clients

import (
	"bytes"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/golang-sql/civil"
	mssql "github.com/microsoft/go-mssqldb"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open gives a pool of one connection, so that every statement reuses it.
func open(t *testing.T, options string) *sql.DB {
	t.Helper()
	login := "server=localhost;user id=sa;port=" + os.Getenv("TEST_PORT") + ";password=" + os.Getenv("MSSQL_SA_PASSWORD")
	db, err := sql.Open("sqlserver", login+";"+options)
	check(t, err)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { db.Close() })
	return db
}

// fresh makes a database and runs each batch in it.
func fresh(t *testing.T, batches ...string) *sql.DB {
	t.Helper()
	name := "test_" + rand.Text()
	_, err := open(t, "").Exec("CREATE DATABASE " + name)
	check(t, err)
	db := open(t, "database="+name)
	for _, batch := range batches {
		_, err = db.Exec(batch)
		check(t, err)
	}
	return db
}

func expect[T any](t *testing.T, db *sql.DB, want T, query string, arguments ...any) {
	t.Helper()
	var got T
	check(t, db.QueryRow(query, arguments...).Scan(&got))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %.80v, want %.80v", query, got, want)
	}
}

func TestEveryTypeAsAParameter(t *testing.T) {
	db := open(t, "")
	moment := time.Date(2024, 2, 29, 1, 2, 3, 123456700, time.FixedZone("", -5*3600))
	for _, each := range []struct {
		value any
		want  string
	}{
		{true, "1"},
		{uint8(255), "255"},
		{int16(-32768), "-32768"},
		{int32(7), "7"},
		{int64(-1) << 63, "-9223372036854775808"},
		{float32(1.5), "1.5"},
		{-2.25, "-2.25"},
		{"😀 ok", "😀 ok"},
		{mssql.VarChar("plain"), "plain"},
		{mssql.NChar("ab"), "ab"},
		{mssql.VarCharMax(strings.Repeat("x", 100000)), strings.Repeat("x", 100000)},
		{mssql.NVarCharMax(strings.Repeat("é", 100000)), strings.Repeat("é", 100000)},
		{moment, "2024-02-29 01:02:03.1234567 -05:00"},
		{mssql.DateTime1(moment), "Feb 29 2024  1:02AM"},
		{civil.DateOf(moment), "2024-02-29"},
		{civil.TimeOf(moment), "01:02:03.1234567"},
		{civil.DateTimeOf(moment), "2024-02-29 01:02:03.1234567"},
		{mssql.UniqueIdentifier{0x12, 15: 0xEF}, "12000000-0000-0000-0000-0000000000EF"},
		{nil, "NULL"},
		{sql.NullInt64{}, "NULL"},
	} {
		expect(t, db, each.want, "SELECT ISNULL(CAST(@p1 AS nvarchar(max)), 'NULL')", each.value)
	}
	blob := bytes.Repeat([]byte{0, 255}, 50000)
	expect(t, db, blob, "SELECT @p1", blob)
	expect(t, db, "-0.05", "SELECT CAST(@p1 AS decimal(5,2))", "-0.05")
}

func TestTransaction(t *testing.T) {
	db := fresh(t, "CREATE TABLE t (a int)")
	for value, end := range []func(*sql.Tx) error{(*sql.Tx).Rollback, (*sql.Tx).Commit} {
		transaction, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelSerializable})
		check(t, err)
		_, err = transaction.Exec("INSERT t VALUES (@p1)", value)
		check(t, err)
		check(t, end(transaction))
	}
	expect(t, db, "1", "SELECT STRING_AGG(a, ',') FROM t")
}

func TestError(t *testing.T) {
	db := open(t, "")
	_, err := db.Exec("SELECT 1 / @p1", 0)
	if failure, ok := errors.AsType[mssql.Error](err); !ok || failure.Number != 8134 || failure.Class != 16 {
		t.Fatalf("got %#v, want error 8134", err)
	}
	expect(t, db, 1, "SELECT 1")
}

func TestCancel(t *testing.T) {
	db := open(t, "")
	check(t, db.Ping())
	limited, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := db.ExecContext(limited, "WAITFOR DELAY '01:00'"); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v, want the deadline", err)
	}
	expect(t, db, 1, "SELECT 1")
}

func TestAPooledConnectionIsReset(t *testing.T) {
	db := open(t, "database=GraphDemo")
	var session int
	check(t, db.QueryRow("CREATE TABLE #mine (a int); USE master; SELECT @@SPID").Scan(&session))
	expect(t, db, fmt.Sprint("GraphDemo", session), "SELECT CONCAT(OBJECT_ID('tempdb..#mine'), DB_NAME(), @@SPID)")
}

func TestProcedureWithATableAndOutputs(t *testing.T) {
	db := fresh(t, "CREATE TYPE pairs AS TABLE (n int, word nvarchar(10))",
		"CREATE PROC total @t pairs READONLY, @sum bigint OUT AS SELECT @sum = SUM(n + LEN(word)) FROM @t RETURN 7")
	type pair struct {
		N    int32
		Word string
	}
	var sum int64
	var status mssql.ReturnStatus
	table := mssql.TVP{TypeName: "pairs", Value: []pair{{30, "a"}, {9, "bc"}}}
	_, err := db.Exec("total", sql.Named("t", table), sql.Named("sum", sql.Out{Dest: &sum}), &status)
	check(t, err)
	if sum != 42 || status != 7 {
		t.Fatalf("got %d and status %d, want 42 and 7", sum, status)
	}
}

func TestBulkLoad(t *testing.T) {
	db := fresh(t, "CREATE TABLE t (id int PRIMARY KEY, name nvarchar(max), price decimal(8,2), day date) AS NODE")
	transaction, err := db.Begin()
	check(t, err)
	load, err := transaction.Prepare(mssql.CopyIn("t", mssql.BulkOptions{}, "id", "name", "price", "day"))
	check(t, err)
	for id := range 5000 {
		_, err = load.Exec(id, fmt.Sprint("row ", id), "1.25", nil)
		check(t, err)
	}
	result, err := load.Exec()
	check(t, err)
	if count, _ := result.RowsAffected(); count != 5000 {
		t.Errorf("loaded %d rows, want 5000", count)
	}
	check(t, transaction.Commit())
	expect(t, db, "5000 6250.00 row 999", "SELECT CONCAT_WS(' ', COUNT(DISTINCT $node_id), SUM(price), MAX(name)) FROM t")
}

func TestPathQuery(t *testing.T) {
	expect(t, open(t, "database=GraphDemo"), "Jacob>Mary>Alice", `
		SELECT path FROM (
			SELECT STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path,
				LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS target
			FROM Person AS a, friendOf FOR PATH AS knows, Person FOR PATH AS b
			WHERE MATCH(SHORTEST_PATH(a(-(knows)->b){1,3})) AND a.name = @p1
		) AS paths WHERE target = @p2`, "Julie", "Alice")
}

func TestEncryption(t *testing.T) {
	certificate := ";certificate=" + os.Getenv("TEST_CERTIFICATE")
	for mode, want := range map[string]string{"disable": "FALSE", "false": "FALSE", "true": "TRUE", "strict": "TRUE"} {
		query := "SELECT encrypt_option FROM sys.dm_exec_connections WHERE session_id = @@SPID"
		expect(t, open(t, "encrypt="+mode+certificate), want, query)
	}
}
