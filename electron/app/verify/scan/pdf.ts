import type { ScannedPdf } from '@trust/intake/ticket';
import { allocate, heap, loadPdfium, pdfium, textFrom, written } from './pdfium';
import { readCodes } from './qr';
import { Refusal } from './refusal';
import type { ScanRequest } from './scanner';

const PASSWORD_ERROR = 4;
const TEXT_OBJECT = 1;
const GREY = 1;
const WHITE = 0xffffffff;
const WITH_ANNOTATIONS = 1;
/** 300 dots an inch give the densest code two dots a module when it is 3 cm wide. */
const DOTS_PER_POINT = 300 / 72;
const MOST_DOTS = 12_000_000;
/** In points: the smallest drawing that can be a code, and the white that a reader needs around one. */
const [SMALLEST_CODE, MARGIN] = [20, 12];

const range = (length: number): number[] => [...Array(Math.max(0, length)).keys()];

function textOf(page: number): string {
  const text = pdfium.FPDFText_LoadPage(page);
  const count = Math.max(0, pdfium.FPDFText_CountChars(text));
  let length = 0;
  const bytes = written(2 * count + 2, (pointer) => (length = pdfium.FPDFText_GetText(text, 0, count, pointer)));
  pdfium.FPDFText_ClosePage(text);
  // PDFium marks a hyphen at the end of a line as if it divided a word. In a token it is a character like any other.
  return bytes
    .toString('utf16le', 0, Math.max(0, 2 * length - 2))
    .replaceAll('\uFFFE', '-\n')
    .replace(/[\uFB00-\uFB04]/g, (ligature) => ligature.normalize('NFKC'));
}

/** The box around all on a page that is not text. A code may be a picture, or hundreds of small squares. */
function drawnBox(page: number): [number, number, number, number] | undefined {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const index of range(pdfium.FPDFPage_CountObjects(page))) {
    const object = pdfium.FPDFPage_GetObject(page, index);
    if (pdfium.FPDFPageObj_GetType(object) === TEXT_OBJECT) continue;
    const box = written(16, (at) => pdfium.FPDFPageObj_GetBounds(object, at, at + 4, at + 8, at + 12));
    [left, bottom] = [Math.min(left, box.readFloatLE(0)), Math.min(bottom, box.readFloatLE(4))];
    [right, top] = [Math.max(right, box.readFloatLE(8)), Math.max(top, box.readFloatLE(12))];
  }
  if (!(Math.min(right - left, top - bottom) >= SMALLEST_CODE)) return undefined;
  return [left - MARGIN, bottom - MARGIN, right + MARGIN, top + MARGIN];
}

async function codesOn(page: number): Promise<Uint8Array[]> {
  const box = drawnBox(page);
  if (!box) return [];
  const [pageWidth, pageHeight] = [pdfium.FPDF_GetPageWidthF(page), pdfium.FPDF_GetPageHeightF(page)];
  const scale = Math.min(DOTS_PER_POINT, Math.sqrt(MOST_DOTS / (pageWidth * pageHeight)));
  const size = [Math.ceil(pageWidth * scale), Math.ceil(pageHeight * scale)] as const;
  const corners = written(16, (at) => {
    pdfium.FPDF_PageToDevice(page, 0, 0, ...size, 0, box[0], box[1], at, at + 4);
    pdfium.FPDF_PageToDevice(page, 0, 0, ...size, 0, box[2], box[3], at + 8, at + 12);
  });
  const span = (axis: 0 | 1): [number, number] => {
    const ends = [0, 8].map((at) => Math.max(0, Math.min(size[axis], corners.readInt32LE(at + 4 * axis))));
    return [Math.min(...ends), Math.max(...ends) - Math.min(...ends)];
  };
  const [[x, width], [y, height]] = [span(0), span(1)];
  if (width * height === 0) return [];

  const bitmap = pdfium.FPDFBitmap_CreateEx(width, height, GREY, 0, 0);
  pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
  pdfium.FPDF_RenderPageBitmap(bitmap, page, -x, -y, ...size, 0, WITH_ANNOTATIONS);
  const stride = pdfium.FPDFBitmap_GetStride(bitmap);
  const dots = heap(pdfium.FPDFBitmap_GetBuffer(bitmap), stride * height);
  const picture = Buffer.concat([Buffer.from(`P5 ${stride} ${height} 255\n`), dots]);
  pdfium.FPDFBitmap_Destroy(bitmap);
  return (await readCodes(picture)) ?? [];
}

export async function scanPdf({ bytes, name, limits }: ScanRequest): Promise<ScannedPdf> {
  const refuse = (what: string): never => {
    throw new Refusal({
      code: 'LIMIT_EXCEEDED',
      message: `${name} has ${what}.`,
      remedy: 'Give only the part that holds the token.',
    });
  };
  await loadPdfium();
  const pointer = allocate(bytes.length);
  heap(pointer, bytes.length).set(bytes);
  const document = pdfium.FPDF_LoadMemDocument(pointer, bytes.length, '');
  if (!document && pdfium.FPDF_GetLastError() === PASSWORD_ERROR) {
    throw new Refusal({
      code: 'FILE_UNREADABLE',
      message: `${name} is locked with a password.`,
      remedy: 'Open it, and save a copy without the password.',
    });
  }
  if (!document) throw new Error('The PDF cannot be opened.');
  const count = pdfium.FPDF_GetPageCount(document);
  if (count > limits.pages) refuse(`more than ${limits.pages} pages`);

  const { pages, attachments }: ScannedPdf = { pages: [], attachments: [] };
  let room = limits.bytes;
  function attach(attachment: number): void {
    const length = written(
      4,
      (at) => heap(at, 4).fill(0) && pdfium.FPDFAttachment_GetFile(attachment, 0, 0, at),
    ).readUInt32LE();
    if ((room -= length) < 0 || attachments.length >= limits.parts)
      refuse(`attachments of more than ${limits.bytes / 2 ** 20} MiB or ${limits.parts} files`);
    attachments.push({
      name: textFrom((at, size) => pdfium.FPDFAttachment_GetName(attachment, at, size)) || 'attachment',
      bytes: written(length + 4, (at) => pdfium.FPDFAttachment_GetFile(attachment, at + 4, length, at)).subarray(4),
    });
  }
  function notesOf(page: number, index: number): string[] {
    const annotation = pdfium.FPDFPage_GetAnnot(page, index);
    const [file, link] = [pdfium.FPDFAnnot_GetFileAttachment(annotation), pdfium.FPDFAnnot_GetLink(annotation)];
    if (file) attach(file);
    const action = link && pdfium.FPDFLink_GetAction(link);
    const notes = [
      action ? textFrom((at, size) => pdfium.FPDFAction_GetURIPath(document, action, at, size), 'latin1') : '',
      ...['V', 'Contents'].map((key) =>
        textFrom((at, size) => pdfium.FPDFAnnot_GetStringValue(annotation, key, at, size)),
      ),
    ];
    pdfium.FPDFPage_CloseAnnot(annotation);
    return notes.filter(Boolean);
  }

  for (const index of range(pdfium.FPDFDoc_GetAttachmentCount(document)))
    attach(pdfium.FPDFDoc_GetAttachment(document, index));
  for (const index of range(count)) {
    const page = pdfium.FPDF_LoadPage(document, index);
    if (!page) throw new Error('A page cannot be opened.');
    const notes = range(pdfium.FPDFPage_GetAnnotCount(page)).flatMap((at) => notesOf(page, at));
    pages.push({ text: textOf(page), notes, codes: await codesOn(page) });
    pdfium.FPDF_ClosePage(page);
  }
  pdfium.FPDF_CloseDocument(document);
  pdfium.pdfium.wasmExports.free(pointer);
  return { pages, attachments };
}
