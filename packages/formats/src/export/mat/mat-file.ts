// MAT-file level 5, as MathWorks' "MAT-File Format" describes it: little-endian and uncompressed.

const TYPE = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, utf16: 17, utf32: 18 };
const CLASS = { struct: 2, char: 4, double: 6 };
const FIELD_NAME_BYTES = 64;

/** MATLAB loads no variable of 2 GiB or more from this format; the margin is for the variable's own header. */
export const MAX_MATRIX_VALUES = (2 ** 31 - 1024) / 8;

/** A number, a text, a row of numbers, a struct, or a row of structs with the same fields. */
export type MatValue = number | string | Float64Array | MatStruct | MatStruct[];
export interface MatStruct {
  [field: string]: MatValue;
}

export function fileHeader(): Buffer {
  const header = Buffer.alloc(128);
  header.write("MATLAB 5.0 MAT-file, written by Rigdeck".padEnd(116));
  header.writeUInt16LE(0x0100, 124);
  header.write("IM", 126);
  return header;
}

/** A whole variable. */
export function variable(name: string, value: MatValue): Buffer {
  if (typeof value === "number") return variable(name, Float64Array.of(value));
  if (typeof value === "string") return textVariable(name, value);
  if (value instanceof Float64Array)
    return Buffer.concat([matrixHeader(name, 1, value.length), bytesOf(value)]);
  const structs = Array.isArray(value) ? value : [value];
  const fields = Object.keys(structs[0] ?? {});
  return matrix(
    name,
    CLASS.struct,
    [1, structs.length],
    [
      // MATLAB expects this length in the short form of an element, with size and type in one word.
      bytesOf(Uint32Array.of((4 << 16) | TYPE.int32, FIELD_NAME_BYTES)),
      element(TYPE.int8, Buffer.from(fields.map((field) => field.padEnd(FIELD_NAME_BYTES, "\0")).join(""))),
      ...structs.flatMap((struct) => fields.map((field) => variable("", struct[field]!))),
    ],
  );
}

/** The start of a matrix of doubles. Its values must follow, one column after another. */
export function matrixHeader(name: string, rows: number, columns: number): Buffer {
  const dataBytes = 8 * rows * columns;
  return matrix(name, CLASS.double, [rows, columns], [tag(TYPE.double, dataBytes)], dataBytes);
}

function textVariable(name: string, text: string): Buffer {
  const length = [...text].length;
  // SciPy counts characters and fails on UTF-16 with a surrogate pair, so such text goes as UTF-32.
  const data =
    length === text.length
      ? element(TYPE.utf16, Buffer.from(text.toWellFormed(), "utf16le"))
      : element(
          TYPE.utf32,
          bytesOf(Uint32Array.from(text.toWellFormed(), (character) => character.codePointAt(0)!)),
        );
  return matrix(name, CLASS.char, [Math.min(1, length), length], [data]);
}

function matrix(
  name: string,
  arrayClass: number,
  shape: number[],
  parts: Buffer[],
  bytesToFollow = 0,
): Buffer {
  const body = Buffer.concat([
    element(TYPE.uint32, bytesOf(Uint32Array.of(arrayClass, 0))),
    element(TYPE.int32, bytesOf(Int32Array.from(shape))),
    element(TYPE.int8, Buffer.from(name)),
    ...parts,
  ]);
  return Buffer.concat([tag(TYPE.matrix, body.length + bytesToFollow), body]);
}

function element(type: number, data: Buffer): Buffer {
  return Buffer.concat([tag(type, data.length), data, Buffer.alloc(-data.length & 7)]);
}

const tag = (type: number, bytes: number) => bytesOf(Uint32Array.of(type, bytes));

const bytesOf = (view: ArrayBufferView) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
