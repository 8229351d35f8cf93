// The building blocks of NWB 2 in HDF5, as the NWB schema's storage rules lay them down.
import { randomUUID } from "node:crypto";
import type { Dataset, Group, Reference } from "h5wasm/node";

/** h5wasm's names for strings of any length. The schema wants times in ASCII, and all else in UTF-8. */
const UTF8 = "S";
export const ASCII = "A";

const COMMON_TYPES = new Set(["DynamicTable", "DynamicTableRegion", "ElementIdentifiers", "VectorData"]);

type Attributes = Record<string, string | number | Reference | undefined>;

/** HDF5 ends a string at its first zero. */
const storable = (text: string) => text.toWellFormed().replaceAll("\0", " ");

/** Numbers are stored as doubles. */
export function setAttributes<Node extends Group | Dataset>(node: Node, attributes: Attributes): Node {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") node.create_attribute(name, storable(value), [], UTF8);
    else if (typeof value === "number") node.create_attribute(name, value, [], "<d");
    else if (value) node.create_attribute(name, value, [], "Reference");
  }
  return node;
}

/** Marks a group or dataset as an instance of one of the schema's types. */
export function typed<Node extends Group | Dataset>(
  node: Node,
  type: string,
  attributes: Attributes = {},
): Node {
  const namespace = COMMON_TYPES.has(type) ? "hdmf-common" : "core";
  return setAttributes(node, { namespace, neurodata_type: type, object_id: randomUUID(), ...attributes });
}

export function addText(group: Group, name: string, text: string | readonly string[], dtype = UTF8): Dataset {
  return typeof text === "string"
    ? group.create_dataset({ name, data: storable(text), shape: [], dtype })
    : group.create_dataset({ name, data: text.map(storable), shape: [text.length], dtype });
}

/** Leaves out those that are empty. */
export function addOptionalTexts(
  group: Group,
  texts: Record<string, string | readonly string[] | undefined>,
): void {
  for (const [name, text] of Object.entries(texts)) if (text?.length) addText(group, name, text);
}

export type Column = { description: string } & (
  | { texts: string[] }
  | { numbers: number[] }
  | { references: Reference[] }
);

/** Fills a `DynamicTable`, or a type that extends it, with one or more rows. */
export function addTable(table: Group, rows: number, columns: Record<string, Column>): void {
  const names = Object.keys(columns);
  table.create_attribute("colnames", names, [names.length], UTF8);
  typed(addIndexes(table, "id", rows), "ElementIdentifiers");
  for (const [name, column] of Object.entries(columns)) {
    typed(addColumn(table, name, column), "VectorData", { description: column.description });
  }
}

function addColumn(table: Group, name: string, column: Column): Dataset {
  if ("texts" in column) return addText(table, name, column.texts);
  if ("numbers" in column) return table.create_dataset({ name, data: Float64Array.from(column.numbers) });
  return table.create_dataset({ name, data: column.references, dtype: "Reference" });
}

/** The numbers from 0 up to `length`. */
export function addIndexes(group: Group, name: string, length: number): Dataset {
  return group.create_dataset({ name, data: Int32Array.from({ length }, (_, index) => index) });
}
