/** Databricks' line between cells. The analysis sees it in every kind of notebook. */
export const CELL_MARKER = "# COMMAND ----------";
