import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.StringJoiner;

/** Runs the steps on standard input through JDBC. */
public class Client {
    static String url;

    static Connection connect() throws SQLException {
        return DriverManager.getConnection(url, "root", System.getenv("MYSQL_PWD"));
    }

    public static void main(String[] arguments) throws Exception {
        url = "jdbc:mariadb://127.0.0.1:" + arguments[0] + "/main?useServerPrepStmts=true";
        boolean prepared = Boolean.parseBoolean(arguments[1]);
        var input = new BufferedReader(new InputStreamReader(System.in));
        try (Connection connection = connect()) {
            for (String line; (line = input.readLine()) != null; ) {
                run(connection, line.split("\t"), prepared);
            }
        }
    }

    static void run(Connection connection, String[] step, boolean prepared) throws SQLException {
        try (Statement statement = prepared ? connection.prepareStatement(step[0]) : connection.createStatement()) {
            if (step[0].startsWith("SOLVE ring")) {
                var canceller = new Thread(() -> cancel(statement));
                canceller.setDaemon(true);
                canceller.start();
            }
            for (int i = 1; i < step.length; i++) {
                ((PreparedStatement) statement).setInt(i, Integer.parseInt(step[i]));
            }
            if (prepared ? ((PreparedStatement) statement).execute() : statement.execute(step[0])) {
                print(statement.getResultSet());
            }
        }
    }

    static void print(ResultSet rows) throws SQLException {
        while (rows.next()) {
            var row = new StringJoiner("\t");
            for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
                row.add(rows.getString(i));
            }
            System.out.println(row);
        }
    }

    static void cancel(Statement solve) {
        try (Connection other = connect(); Statement watch = other.createStatement()) {
            for (; ; Thread.sleep(20)) {
                for (ResultSet rows = watch.executeQuery("SHOW PROCESSLIST"); rows.next(); ) {
                    if (rows.getString("State").contains("objective")) {
                        solve.cancel();
                        return;
                    }
                }
            }
        } catch (SQLException | InterruptedException e) {
            e.printStackTrace();
            System.exit(1);
        }
    }
}
