import { ApiError, type Folder } from '../data/api.ts';

export interface Sending {
  method: 'POST' | 'PUT';
  url: string;
  file: File;
  csrfToken: string | null;
  signal: AbortSignal;
  onProgress(sentBytes: number): void;
}

/** Uploads through XMLHttpRequest, since `fetch` tells nothing of an upload's progress. It fails as the client does. */
export function sendFile({ method, url, file, csrfToken, signal, onProgress }: Sending): Promise<Folder> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, url);
    request.responseType = 'json';
    request.setRequestHeader('Content-Type', 'application/octet-stream');
    if (csrfToken) request.setRequestHeader('Foldex-CSRF', csrfToken);
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onabort = () => reject(signal.reason);
    request.onerror = () => reject(new TypeError('The upload was cut off.'));
    request.onload = () => {
      const { status, response } = request;
      if (status < 300 && response) resolve(response);
      else reject(response?.code ? new ApiError(response) : new Error(`A proxy refused the upload with ${status}.`));
    };
    signal.addEventListener('abort', () => request.abort());
    request.send(file);
  });
}
