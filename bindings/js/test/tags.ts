// Only compiled, by `npm run lint`: the types of other libraries' tags must fit ours.
import type { ImageFileDirectory } from "geotiff";
import { fromPdf, fromTiff } from "rlekit/fax";
import type { IFD } from "utif2";

export const formats = (ifd: IFD, directory: ImageFileDirectory) => [fromTiff(ifd), fromTiff(directory), fromPdf({ "/K": -1 })];
