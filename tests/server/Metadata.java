import java.sql.*;

/** Drives the server through the JDBC driver, and prints what test_clients.py expects. */
public class Metadata {
    static void show(String label, ResultSet rows, String... columns) throws SQLException {
        StringBuilder line = new StringBuilder(label + ":");
        while (rows.next()) {
            for (String column : columns) line.append(" ").append(rows.getString(column));
            line.append(";");
        }
        System.out.println(line);
    }

    public static void main(String[] arguments) throws Exception {
        String url = "jdbc:postgresql://127.0.0.1:" + arguments[0] + "/shop?options=--dialect=" + arguments[2];
        try (Connection connection = DriverManager.getConnection(url, "duckmbe", arguments[1])) {
            DatabaseMetaData meta = connection.getMetaData();
            show("catalogs", meta.getCatalogs(), "TABLE_CAT");
            show("schemas", meta.getSchemas(), "TABLE_SCHEM");
            String[] kinds = {"TABLE", "VIEW"};
            show("tables", meta.getTables(null, "main", "%", kinds), "TABLE_NAME", "TABLE_TYPE");
            show("columns", meta.getColumns(null, "sales", "Order Lines", "%"),
                "COLUMN_NAME", "TYPE_NAME", "IS_NULLABLE");
            show("keys", meta.getPrimaryKeys(null, "main", "edges"), "COLUMN_NAME");
            show("imported", meta.getImportedKeys(null, "main", "edges"), "FKCOLUMN_NAME");
            show("indexes", meta.getIndexInfo(null, "main", "edges", false, true), "INDEX_NAME");
            System.out.println("types: " + meta.getTypeInfo().next());
            System.out.println("keywords: " + !meta.getSQLKeywords().isEmpty());
            System.out.println("isolation: " + connection.getTransactionIsolation());
            PreparedStatement dated = connection.prepareStatement(
                "SELECT count(*) AS n, max(extract(hour FROM paid)) AS hour"
                    + " FROM sales.orders WHERE placed >= ?");
            dated.setDate(1, Date.valueOf("2025-01-01"));
            show("since new year", dated.executeQuery(), "n", "hour");

            connection.setReadOnly(true);
            connection.setAutoCommit(false);
            PreparedStatement query = connection.prepareStatement(
                "SELECT biclique_id, left_nodes FROM maximal_bicliques('edges') WHERE left_size >= ?");
            query.setFetchSize(3);
            for (int run = 0; run < 7; run++) {  // the driver turns to binary on the way
                query.setInt(1, 2);
                long sum = 0;
                ResultSet rows = query.executeQuery();
                while (rows.next()) {
                    if (((java.util.UUID) rows.getObject(1)).version() != 8) throw new Error();
                    for (Long node : (Long[]) rows.getArray(2).getArray()) sum += node;
                }
                System.out.println("sum: " + sum);
            }
            connection.commit();
        }
    }
}
