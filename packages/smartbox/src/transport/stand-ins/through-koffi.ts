import { bindFrontPanel, CALLING_CONVENTION, type FrontPanel } from "../library/front-panel.ts";
import { importKoffi } from "../library/load-library.ts";

type AnyFunction = (...args: unknown[]) => unknown;

/** The function that the call now under way is meant to reach. */
let callee: AnyFunction = () => {};

/** Koffi has a limited number of callbacks, so each prototype gets one for the life of the thread. */
const crossings = new Map<string, AnyFunction>();

/**
 * Sends every call to `library` out through koffi as a native call with the real C prototype, and back in as a
 * callback, so that arguments, buffers and results are marshalled as for the maker's library.
 */
export async function throughKoffi(library: FrontPanel): Promise<FrontPanel> {
  const koffi = await importKoffi();

  return bindFrontPanel((name, [result, ...parameters]) => {
    if (!crossings.has(name)) {
      const prototype = koffi.proto(CALLING_CONVENTION, null, result, parameters);
      const pointer = koffi.register((...args: unknown[]) => callee(...args), koffi.pointer(prototype));
      crossings.set(name, koffi.decode(pointer, prototype));
    }

    return (...sent: unknown[]) => {
      const cross = (target: AnyFunction) => {
        callee = target;
        return crossings.get(name)!(...sent);
      };
      const viewOf = (argument: unknown, at: number) => {
        const buffer = sent[at];
        return buffer instanceof Uint8Array ? new Uint8Array(koffi.view(argument, buffer.length)) : argument;
      };
      // A native call cannot wait for a promise. A late answer crosses in a second call, until which `sent`
      // keeps the buffers alive.
      let answer: unknown;
      const atOnce = cross((...received) => {
        answer = Reflect.apply(library[name], library, received.map(viewOf));
        return answer instanceof Promise ? 0 : answer;
      });
      return answer instanceof Promise ? answer.then((value) => cross(() => value)) : atOnce;
    };
  });
}
