// Reads a TIFF page's tags, in the forms that JavaScript's libraries give them.
import { badArgument } from "./error.js";
import { record } from "./input.js";
import { checkNames } from "./options.js";

const NUMBERS = {
  Compression: 259,
  PhotometricInterpretation: 262,
  FillOrder: 266,
  YResolution: 283,
  T4Options: 292,
  ResolutionUnit: 296,
};

/** The tags of a TIFF page that affect its coding. */
export interface TiffTags {
  /** 2, 3, 4 or 32771. */
  Compression: number;
  T4Options?: number;
  FillOrder?: number;
  PhotometricInterpretation?: number;
  /** Only an encoder needs these two. */
  YResolution?: number;
  ResolutionUnit?: number;
}

/** An IFD of UTIF, or the `fileDirectory` of geotiff.js 3. In geotiff.js 2 it is a {@link TiffTags}. */
export type TiffDirectory = { [tag: `t${number}`]: unknown } | { getValue(tag: never): unknown };

/**
 * Returns the values by name, without checking them.
 * @internal
 */
export function readTags(tags: TiffTags | TiffDirectory): Record<keyof TiffTags, unknown> {
  // XResolution and T6Options are real tags, and must not be reported as misspellings.
  checkNames(record("the tags", tags), [...Object.keys(NUMBERS), "XResolution", "T6Options"]);
  const entries = Object.entries(NUMBERS).map(([name, number]) => {
    const value = unwrap(lookUp(tags, name, number));
    if (name !== "YResolution" || !isList(value) || value.length !== 2) return [name, value];
    return [name, Number(value[0]) / Number(value[1]) || 0];
  });
  return Object.fromEntries(entries);
}

function lookUp(tags: TiffTags | TiffDirectory, name: string, number: number): unknown {
  if (!("getValue" in tags)) return Reflect.get(tags, name) ?? Reflect.get(tags, `t${number}`);
  try {
    // The types of geotiff.js list only the tags that it always loads.
    return tags.getValue(number as never);
  } catch (error) {
    // geotiff.js throws for a value that it has not loaded yet. A page decodes without its resolution.
    if (name === "YResolution") return undefined;
    throw badArgument(`${name} cannot be read: ${error}`);
  }
}

/** UTIF puts even a single value in an array. */
function unwrap(value: unknown): unknown {
  return isList(value) && value.length === 1 ? value[0] : value;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}
