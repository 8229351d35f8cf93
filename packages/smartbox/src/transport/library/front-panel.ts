/** The library's object for one board. */
export type Handle = bigint;

/** The library answers at once. A stand-in may answer later, where the real one would block its thread. */
type Blocking<Result> = Result | Promise<Result>;

/** The functions of Opal Kelly's okFrontPanel library that we call. Its enums and `Bool` are C `int`s. */
export interface FrontPanel {
  Construct(): Handle;
  Destruct(handle: Handle): Blocking<void>;
  GetDeviceCount(handle: Handle): Blocking<number>;
  GetDeviceListModel(handle: Handle, index: number): number;
  GetDeviceListSerial(handle: Handle, index: number, text: Uint8Array): void;
  OpenBySerial(handle: Handle, serial: string): Blocking<number>;
  IsHighSpeed(handle: Handle): number;
  IsFrontPanelEnabled(handle: Handle): Blocking<number>;
  GetDeviceID(handle: Handle, text: Uint8Array): void;
  GetDeviceMajorVersion(handle: Handle): number;
  GetDeviceMinorVersion(handle: Handle): number;
  SetTimeout(handle: Handle, ms: number): void;
  LoadDefaultPLLConfiguration(handle: Handle): Blocking<number>;
  ConfigureFPGAFromMemory(handle: Handle, file: Uint8Array, length: number): Blocking<number>;
  SetWireInValue(handle: Handle, address: number, value: number, mask: number): number;
  UpdateWireIns(handle: Handle): Blocking<void>;
  UpdateWireOuts(handle: Handle): Blocking<void>;
  GetWireOutValue(handle: Handle, address: number): number;
  ActivateTriggerIn(handle: Handle, address: number, bit: number): Blocking<number>;
  ReadFromPipeOut(handle: Handle, address: number, length: number, into: Uint8Array): Blocking<number>;
}

/** The result's C type and the parameters'. `long` must stay `long`: 4 bytes on Windows, 8 on 64-bit Linux. */
export type Prototype = readonly [result: string, ...parameters: string[]];

const PROTOTYPES: Record<keyof FrontPanel, Prototype> = {
  Construct: ["void *"],
  Destruct: ["void", "void *"],
  GetDeviceCount: ["int", "void *"],
  GetDeviceListModel: ["int", "void *", "int"],
  GetDeviceListSerial: ["void", "void *", "int", "uint8_t *"],
  OpenBySerial: ["int", "void *", "const char *"],
  IsHighSpeed: ["int", "void *"],
  IsFrontPanelEnabled: ["int", "void *"],
  GetDeviceID: ["void", "void *", "uint8_t *"],
  GetDeviceMajorVersion: ["int", "void *"],
  GetDeviceMinorVersion: ["int", "void *"],
  SetTimeout: ["void", "void *", "int"],
  LoadDefaultPLLConfiguration: ["int", "void *"],
  ConfigureFPGAFromMemory: ["int", "void *", "uint8_t *", "unsigned long"],
  SetWireInValue: ["int", "void *", "int", "unsigned long", "unsigned long"],
  UpdateWireIns: ["void", "void *"],
  UpdateWireOuts: ["void", "void *"],
  GetWireOutValue: ["unsigned long", "void *", "int"],
  ActivateTriggerIn: ["int", "void *", "int", "int"],
  ReadFromPipeOut: ["long", "void *", "int", "long", "uint8_t *"],
};

/** 32-bit Windows needs it, and koffi ignores it elsewhere. */
export const CALLING_CONVENTION = "__stdcall";

export const XEM6010_LX45_MODEL = 13;

export const RESULT = { ok: 0, failed: -1, timeout: -2, doneNotHigh: -3, unsupported: -15 };

/** Builds the interface from whatever turns a name and its prototype into a function. */
export function bindFrontPanel(
  lookUp: (name: keyof FrontPanel, prototype: Prototype) => unknown,
): FrontPanel {
  const names = Object.keys(PROTOTYPES) as (keyof FrontPanel)[];
  const functions: unknown = Object.fromEntries(names.map((name) => [name, lookUp(name, PROTOTYPES[name])]));
  return functions as FrontPanel;
}
