"""Runs the steps on standard input through PyMySQL. It has no binary protocol, so it prepares with SQL's PREPARE."""

import os
import sys
import threading
import time

import pymysql

port, prepared = int(sys.argv[1]), sys.argv[2] == "true"


def connect() -> pymysql.Connection:
    return pymysql.connect(host="127.0.0.1", port=port, user="root", password=os.environ["MYSQL_PWD"], database="main")


def cancel(connection_id: int) -> None:
    with connect() as other, other.cursor() as cursor:
        while True:
            cursor.execute("SHOW PROCESSLIST")
            if any(row[0] == connection_id and "objective" in row[6] for row in cursor.fetchall()):
                cursor.execute("KILL QUERY %s", (connection_id,))
                return
            time.sleep(0.02)


with connect() as connection, connection.cursor() as cursor:
    for line in sys.stdin:
        text, *args = line.rstrip("\n").split("\t")
        if text.startswith("SOLVE ring"):
            threading.Thread(target=cancel, args=(connection.thread_id(),), daemon=True).start()
        if prepared:
            names = [f"@a{i}" for i in range(len(args))]
            for name, arg in zip(names, args):
                cursor.execute(f"SET {name} = %s", (int(arg),))
            cursor.execute("PREPARE step FROM %s", (text,))
            text = "EXECUTE step" + (" USING " + ", ".join(names) if names else "")
        cursor.execute(text)
        for row in cursor.fetchall():
            print(*row, sep="\t")
        connection.commit()
