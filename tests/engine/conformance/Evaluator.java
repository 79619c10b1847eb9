import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.*;

/**
 * Runs the code that Spark generates for an optimized query, one row at a time, so that a row that
 * fails costs no job. Spark's own Janino compiles this file, so it has no generics or lambdas.
 */
public class Evaluator {
  private final InternalRow pools;
  private final StructType poolTypes;

  /** Takes a query that gives one array of values for each column. */
  public Evaluator(LogicalPlan query) {
    pools = project(projectionsOf(query), new GenericInternalRow(0)).copy();
    poolTypes = query.schema();
  }

  /** Rows are split by ";". Each is a list of "column:index", the cells that are not NULL. */
  public String run(LogicalPlan query, String rows) {
    List projections = projectionsOf(query);
    DataType type = query.schema().fields()[0].dataType();
    List results = new ArrayList();
    for (String row : rows.split(";", -1)) {
      InternalRow input = rowOf(row);
      try {
        InternalRow output = project(projections, input);
        results.add(toJson(output.isNullAt(0) ? null : output.get(0, type), type));
      } catch (Throwable failure) {
        results.add("{\"failure\":" + quote(failure.toString()) + "}");
        // A map's builder keeps the entries of the row that failed.
        if (failure.toString().contains("MAP_KEY")) projections = projectionsOf(query);
      }
    }
    return results.toString();
  }

  private InternalRow rowOf(String cells) {
    Object[] values = new Object[poolTypes.length()];
    for (String cell : cells.split(",")) {
      if (cell.isEmpty()) continue;
      int column = Integer.parseInt(cell.split(":")[0]);
      DataType type = ((ArrayType) poolTypes.fields()[column].dataType()).elementType();
      values[column] = itemOf(pools.getArray(column), Integer.parseInt(cell.split(":")[1]), type);
    }
    return new GenericInternalRow(values);
  }

  private static List projectionsOf(LogicalPlan query) {
    List projections = new ArrayList();
    for (LogicalPlan plan = query; plan instanceof Project; plan = ((Project) plan).child()) {
      Project step = (Project) plan;
      UnsafeProjection projection = UnsafeProjection.create(step.projectList(), step.child().output());
      projection.initialize(0);
      projections.add(0, projection);
    }
    return projections;
  }

  private static InternalRow project(List projections, InternalRow input) {
    InternalRow row = input;
    for (Object projection : projections) row = ((UnsafeProjection) projection).apply(row);
    return row;
  }

  private static Object itemOf(ArrayData items, int index, DataType type) {
    return items.isNullAt(index) ? null : items.get(index, type);
  }

  private static String toJson(Object value, DataType type) {
    if (value == null) return "null";
    List parts = new ArrayList();
    if (type instanceof ArrayType) {
      ArrayData items = (ArrayData) value;
      DataType element = ((ArrayType) type).elementType();
      for (int i = 0; i < items.numElements(); i++) parts.add(toJson(itemOf(items, i, element), element));
    } else if (type instanceof MapType) {
      MapType map = (MapType) type;
      parts.add(toJson(((MapData) value).keyArray(), new ArrayType(map.keyType(), true)));
      parts.add(toJson(((MapData) value).valueArray(), new ArrayType(map.valueType(), true)));
    } else if (type instanceof StructType) {
      InternalRow row = (InternalRow) value;
      StructField[] fields = ((StructType) type).fields();
      for (int i = 0; i < fields.length; i++) {
        DataType field = fields[i].dataType();
        parts.add(toJson(row.isNullAt(i) ? null : row.get(i, field), field));
      }
    } else {
      return quote(toText(value));
    }
    return parts.toString();
  }

  private static String toText(Object value) {
    if (value instanceof byte[]) return Base64.getEncoder().encodeToString((byte[]) value);
    if (value instanceof Decimal) return ((Decimal) value).toJavaBigDecimal().unscaledValue().toString();
    if (value instanceof Float) return Double.toString(((Float) value).doubleValue());
    return value.toString();
  }

  private static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (char c : text.toCharArray()) {
      if (c >= ' ' && c <= '~' && c != '"' && c != '\\') quoted.append(c);
      else quoted.append("\\" + "u").append(Integer.toHexString(0x10000 + c).substring(1));
    }
    return quoted.append('"').toString();
  }
}
