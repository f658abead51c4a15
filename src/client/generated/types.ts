// Made from the OpenAPI document by "npm run generate". Do not edit.

export type BatchOperation =
  | {
      title: string;
      /** Other names that search finds the folder by. The list replaces the one that is there. */
      aliases?: string[];
      parent?: string | null;
      name?: string;
      type?: string;
      properties?: Record<string, unknown>;
      externalId?: string | null;
      before?: string | null;
      op: 'create';
      dim?: string | Record<string, string>;
    }
  | {
      titlePath: string;
      op: 'ensure';
      dim?: string | Record<string, string>;
    }
  | {
      title?: string;
      /** Other names that search finds the folder by. The list replaces the one that is there. */
      aliases?: string[];
      name?: string;
      /** null makes it from the title again. */
      slug?: string | null;
      type?: string;
      externalId?: string | null;
      /** Merged; null clears a key. */
      properties?: Record<string, unknown>;
      /** First puts all properties back to their defaults. */
      resetProperties?: boolean;
      /** Of a file: the point that crops keep in view, in shares of the image's sides. */
      focus?: {
        x: number;
        y: number;
      } | null;
      /** Of a file: the part that each preset shows. Merged; null clears one, or all. */
      crops?: {
        [k: string]: {
          x: number;
          y: number;
          width: number;
          height: number;
        } | null;
      } | null;
      op: 'update';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      parent: string | null;
      /** The sibling that it goes in front of. Without it, the folder goes last. */
      before?: string | null;
      name?: string;
      title?: string;
      op: 'move';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      parent: string | null;
      name?: string;
      title?: string;
      /** Points the references and shortcuts within the subtree at their copies. */
      relink?: boolean;
      op: 'copy';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      recursive?: boolean;
      from: string | Record<string, string>;
      op: 'adopt';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      recursive?: boolean;
      /** Deletes a file although other nodes refer to it. */
      force?: boolean;
      op: 'delete';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      recursive?: boolean;
      /** Deletes a file although other nodes refer to it. */
      force?: boolean;
      op: 'removeVariant';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      /** Without it, where the folder was; null for a root. */
      parent?: string | null;
      name?: string;
      title?: string;
      dropExternalIds?: boolean;
      op: 'restore';
      id: string;
      dim?: string | Record<string, string>;
    }
  | {
      /** The ref that it goes in front of; null for last. Without it, only a new one goes last. */
      before?: string | null;
      op: 'associate';
      ref: string;
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      op: 'dissociate';
      ref: string;
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      hidden?: boolean;
      /** When it becomes live: a day in UTC, such as 2026-12-01, or a time with its offset, such as 2026-12-01T08:00:00+01:00. */
      from?: string | null;
      /** When it stops being live. A day is included whole. */
      until?: string | null;
      op: 'schedule';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      op: 'unschedule';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      refs: string[];
      op: 'setRefs';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    }
  | {
      /**
       * The first is the primary one.
       *
       * Items: An id, a path, or `externalId:VALUE`.
       */
      folders: string[];
      op: 'setFolders';
      ref: string;
      dim?: string | Record<string, string>;
    }
  | {
      /** An id, a path, or `externalId:VALUE`. */
      into: string;
      /** Writes nothing, and answers with what would happen. */
      dryRun?: boolean;
      op: 'merge';
      dim?: string | Record<string, string>;
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ifVersion?: number;
    };

export interface Operations {
  /** Run several writes, all or none */
  batch: {
    input: {
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      operations: BatchOperation[];
    };
    output: {
      results: (
        | (
            | Folder
            | {
                adopted: number;
              }
            | MergeResult
          )
        | null
      )[];
    };
  };
  /** Count what lies below folders */
  countBelow: {
    input: {
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
      /** Items: An id, a path, or `externalId:VALUE`. */
      folders: string[];
    };
    output: {
      folder: number;
      file: number;
      record: number;
      content: number;
      /** False when the count stopped early, so that its numbers are lower bounds. */
      complete: boolean;
    };
  };
  /** List the roots */
  listRoots: {
    input: {
      limit?: number;
      cursor?: string;
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
      /** Adds `refCount`: the different refs in the folder and all below it. */
      counts?: boolean;
      /** The kinds of node to show. Repeatable. Without it, folders alone. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      sort?: 'position' | 'title' | 'name' | '-position' | '-title' | '-name';
      count?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: FolderPage;
  };
  /** Create a folder */
  createFolder: {
    input: {
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      title: string;
      /** Other names that search finds the folder by. The list replaces the one that is there. */
      aliases?: string[];
      parent?: string | null;
      name?: string;
      type?: string;
      properties?: Record<string, unknown>;
      externalId?: string | null;
      before?: string | null;
    };
    output: Folder;
  };
  /** Create what is missing of a title path */
  ensureFolder: {
    input: {
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      titlePath: string;
    };
    output: Folder;
  };
  /** Move a folder to the trash */
  deleteFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      recursive?: boolean;
      /** Deletes a file although other nodes refer to it. */
      force?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: undefined;
  };
  /** Read a folder */
  getFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Folder;
  };
  /** Retitle, rename or edit a folder */
  updateFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      title?: string;
      /** Other names that search finds the folder by. The list replaces the one that is there. */
      aliases?: string[];
      name?: string;
      /** null makes it from the title again. */
      slug?: string | null;
      type?: string;
      externalId?: string | null;
      /** Merged; null clears a key. */
      properties?: Record<string, unknown>;
      /** First puts all properties back to their defaults. */
      resetProperties?: boolean;
      /** Of a file: the point that crops keep in view, in shares of the image's sides. */
      focus?: {
        x: number;
        y: number;
      } | null;
      /** Of a file: the part that each preset shows. Merged; null clears one, or all. */
      crops?: {
        [k: string]: {
          x: number;
          y: number;
          width: number;
          height: number;
        } | null;
      } | null;
    };
    output: Folder;
  };
  /** List a folder's children */
  listChildren: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      limit?: number;
      cursor?: string;
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
      /** Adds `refCount`: the different refs in the folder and all below it. */
      counts?: boolean;
      /** The kinds of node to show. Repeatable. Without it, folders alone. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      sort?: 'position' | 'title' | 'name' | '-position' | '-title' | '-name';
      count?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: FolderPage;
  };
  /** Copy a subtree */
  copyFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      parent: string | null;
      name?: string;
      title?: string;
      /** Points the references and shortcuts within the subtree at their copies. */
      relink?: boolean;
    };
    output: Folder | Job;
  };
  /** Merge a folder into another */
  mergeFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** An id, a path, or `externalId:VALUE`. */
      into: string;
      /** Writes nothing, and answers with what would happen. */
      dryRun?: boolean;
    };
    output: MergeResult | Job;
  };
  /** Move or reorder a folder */
  moveFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      parent: string | null;
      /** The sibling that it goes in front of. Without it, the folder goes last. */
      before?: string | null;
      name?: string;
      title?: string;
    };
    output: Folder;
  };
  /** Read a subtree */
  getTree: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
      /** Adds `refCount`: the different refs in the folder and all below it. */
      counts?: boolean;
      depth?: number;
      sort?: 'position' | 'title' | 'name' | '-position' | '-title' | '-name';
      /** The kinds of node to show besides the folders. Repeatable. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: FolderTree;
  };
  /** Find a folder by path, title path or external id */
  lookupFolder: {
    input: {
      path?: string;
      titlePath?: string;
      externalId?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Folder;
  };
  /** Read many folders at once */
  lookupFolders: {
    input: {
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
      /** Items: An id, a path, or `externalId:VALUE`. */
      folders: string[];
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
    };
    output: {
      items: (Folder | null)[];
    };
  };
  /** Read all roots with their subtrees */
  getForest: {
    input: {
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
      /** Adds `refCount`: the different refs in the folder and all below it. */
      counts?: boolean;
      depth?: number;
      sort?: 'position' | 'title' | 'name' | '-position' | '-title' | '-name';
      /** The kinds of node to show besides the folders. Repeatable. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: {
      items: FolderTree[];
    };
  };
  /** Download a file */
  downloadFile: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      revision?: number;
      /** Makes a browser save the file, and not show it. */
      download?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Response;
  };
  /** Give a file new bytes */
  replaceFile: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      file: string | Blob | ArrayBuffer | Uint8Array | ReadableStream<Uint8Array>;
    };
    output: Folder;
  };
  /** List the presets that apply to a file */
  listRenditions: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: {
      items: {
        preset: string;
        mediaType: string;
        /** Width over height, where the preset crops to a shape. */
        aspectRatio: number | null;
      }[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Get an image of a file */
  getRendition: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      preset: string;
      /** Makes a browser save the file, and not show it. */
      download?: boolean;
      /** Ignored. A page that changes it makes the browser load the image anew. */
      v?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Response;
  };
  /** Bring back the bytes of an earlier revision, as a new one */
  revertFile: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      revision: number;
    };
    output: Folder;
  };
  /** List a file's revisions, newest first */
  listRevisions: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: {
      items: Revision[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Read a file's text */
  getFileText: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: Response;
  };
  /** List the folders that link a file, and the nodes that refer to it */
  getFileUsage: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: Usage;
  };
  /** Download a subtree as a zip */
  getArchive: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: Response;
  };
  /** Upload a file */
  uploadFile: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The file's name, with its extension. */
      title?: string;
      /** A node type of the kind file. By default File. */
      type?: string;
      externalId?: string;
      properties?: Record<string, unknown>;
      /** When a sibling has the title: refuse, number the new title, or give that file a new revision. */
      onConflict?: 'fail' | 'rename' | 'replace';
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      file: string | Blob | ArrayBuffer | Uint8Array | ReadableStream<Uint8Array>;
    };
    output: Folder;
  };
  /** Search, filter and count */
  search: {
    input: {
      /** Plain text, never a query language. "…" asks for a phrase. */
      q?: string;
      /** Several are ranked as one list. Without it, folders; or files, if there is a `file` filter. */
      kind?: ('folder' | 'file' | 'record') | ('folder' | 'file' | 'record')[];
      /** all, the default: every hit has every word. best, for a search box: the folders that fit best. */
      match?: 'all' | 'best';
      /** Only the descendants of this folder: an id or a path. */
      under?: string;
      /** Only the children of this folder: an id or a path. */
      parent?: string;
      /** A node type, with its subtypes. Several mean or. */
      type?: string | string[];
      /** A ref. Several mean or. */
      association?: string | string[];
      /** By property. The values of one key mean or; different keys mean and. */
      filter?: Record<string, unknown>;
      /** As `filter`, by mediaType, size, hash, width, height, pages, taken, keywords, author. A media type may be like image/*. */
      file?: Record<string, unknown>;
      /** false: only folders with a variant of their own at the point. */
      fallback?: boolean;
      /** Waits, for up to 30 seconds, until the index holds this journal position. */
      minSeq?: number | 'latest';
      facet?: string | string[];
      /** The most values that a facet lists. */
      facetLimit?: number;
      /** By default relevance; without q, title. */
      sort?: string;
      /** Adds the engine's query, and the reasons for each hit's score. */
      explain?: boolean;
      limit?: number;
      cursor?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: SearchAnswer;
  };
  /** Complete what has been typed */
  suggest: {
    input: {
      /** Plain text, never a query language. "…" asks for a phrase. */
      q?: string;
      /** Several are ranked as one list. Without it, folders; or files, if there is a `file` filter. */
      kind?: ('folder' | 'file' | 'record') | ('folder' | 'file' | 'record')[];
      /** all, the default: every hit has every word. best, for a search box: the folders that fit best. */
      match?: 'all' | 'best';
      /** Only the descendants of this folder: an id or a path. */
      under?: string;
      /** Only the children of this folder: an id or a path. */
      parent?: string;
      /** A node type, with its subtypes. Several mean or. */
      type?: string | string[];
      /** A ref. Several mean or. */
      association?: string | string[];
      /** By property. The values of one key mean or; different keys mean and. */
      filter?: Record<string, unknown>;
      /** As `filter`, by mediaType, size, hash, width, height, pages, taken, keywords, author. A media type may be like image/*. */
      file?: Record<string, unknown>;
      /** false: only folders with a variant of their own at the point. */
      fallback?: boolean;
      /** Waits, for up to 30 seconds, until the index holds this journal position. */
      minSeq?: number | 'latest';
      limit?: number;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: {
      /** The journal position up to which the index is complete. */
      seq: number;
      nextCursor: null;
      items: Suggestion[];
      /** With match=best: the words of the query that no hit has. */
      ignored?: string[];
      /** With match=all, when nothing has every word: the first five hits of match=best. */
      nearest?: Suggestion[];
    };
  };
  /** List a folder's addresses at all points */
  listAddresses: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      limit?: number;
      cursor?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: {
      items: Address[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Copy variants from another point */
  adoptFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      recursive?: boolean;
      from: string | Record<string, string>;
    };
    output:
      | {
          adopted: number;
        }
      | Job;
  };
  /** Move the point's own variant to the trash */
  removeVariant: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      recursive?: boolean;
      /** Deletes a file although other nodes refer to it. */
      force?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: Job | undefined;
  };
  /** List a folder's variants */
  listVariants: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      limit?: number;
      cursor?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: {
      items: Variant[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Find the folder and point of an address */
  resolveUrl: {
    input: {
      url: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Resolution;
  };
  /** Read the dimensions, points and node types */
  getSchema: {
    input: {
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Schema;
  };
  /** Read the folders of many refs at once */
  lookupRefs: {
    input: {
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
      refs: string[];
      /** Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`. */
      fields?: string | string[];
    };
    output: {
      items: {
        ref: string;
        folders: Folder[];
      }[];
    };
  };
  /** Remove a ref from all folders */
  dissociateEverywhere: {
    input: {
      ref: string;
    };
    output: undefined;
  };
  /** List the folders that have a ref */
  listFoldersOfRef: {
    input: {
      ref: string;
      limit?: number;
      cursor?: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: FolderPage;
  };
  /** Set a ref's folders */
  setFoldersOfRef: {
    input: {
      ref: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /**
       * The first is the primary one.
       *
       * Items: An id, a path, or `externalId:VALUE`.
       */
      folders: string[];
    };
    output: undefined;
  };
  /** List the refs of a folder or a subtree */
  listAssociations: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      limit?: number;
      cursor?: string;
      recursive?: boolean;
      /** The order within each folder. */
      sort?: 'ref' | 'position';
      /** Lists each ref once, with the first of its folders in the tree. */
      distinct?: boolean;
      count?: boolean;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: {
      items: Association[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Set a folder's refs and their order */
  setRefs: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      refs: string[];
    };
    output: undefined;
  };
  /** Remove a ref from a folder */
  dissociate: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ref: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: undefined;
  };
  /** Tie a ref to a folder, or place it there */
  associate: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      ref: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** The ref that it goes in front of; null for last. Without it, only a new one goes last. */
      before?: string | null;
    };
    output: undefined;
  };
  /** Remove a schedule */
  unscheduleFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: undefined;
  };
  /** Hide a subtree, or set when it is live */
  scheduleFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      hidden?: boolean;
      /** When it becomes live: a day in UTC, such as 2026-12-01, or a time with its offset, such as 2026-12-01T08:00:00+01:00. */
      from?: string | null;
      /** When it stops being live. A day is included whole. */
      until?: string | null;
    };
    output: Folder;
  };
  /** Read the live addresses as a sitemap */
  getSitemap: {
    input: {
      /** The address of the site, which goes in front of each path. */
      base: string;
      /** One of the files that an index lists as `BASE/sitemap.xml?page=N`. */
      page?: number;
      /** The kinds of node to show. Repeatable. Without it, folders alone. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      /** `live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`. */
      view?: 'all' | 'live';
    };
    output: Response;
  };
  /** List the trash, newest first */
  listTrash: {
    input: {
      limit?: number;
      cursor?: string;
      /** The kinds of node to show. Repeatable. Without it, folders alone. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: {
      items: TrashEntry[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Destroy an entry of the trash */
  purge: {
    input: {
      id: string;
    };
    output: Job | undefined;
  };
  /** Bring a subtree or a variant back */
  restore: {
    input: {
      id: string;
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      /** Without it, where the folder was; null for a root. */
      parent?: string | null;
      name?: string;
      title?: string;
      dropExternalIds?: boolean;
    };
    output: Folder;
  };
  /** Follow the changes */
  listChanges: {
    input: {
      limit?: number;
      cursor?: string;
      /** A journal position, or `latest`. Without it, from the oldest change that is kept. */
      after?: number | 'latest';
      /** An id, a path, or `externalId:VALUE`. */
      folder?: string;
      /** The kinds of node to show. Repeatable. Without it, folders alone. */
      kind?: ('folder' | 'file' | 'record' | 'content') | ('folder' | 'file' | 'record' | 'content')[];
      /** Seconds to wait for a change when there is none. */
      wait?: number;
    };
    output: ChangePage;
  };
  /** List the webhooks */
  listWebhooks: {
    input: {
      limit?: number;
      cursor?: string;
    };
    output: {
      items: Webhook[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Have changes sent to an address */
  createWebhook: {
    input: {
      url: string;
      /** Only changes in this subtree, and those above it that bear on its addresses. */
      under?: string | null;
      /** Only these kinds of change. */
      kinds?:
        | (
            | 'created'
            | 'updated'
            | 'moved'
            | 'deleted'
            | 'restored'
            | 'purged'
            | 'associated'
            | 'dissociated'
            | 'settings'
            | 'reindexed'
          )[]
        | null;
    };
    output: NewWebhook;
  };
  /** Delete a webhook */
  deleteWebhook: {
    input: {
      id: string;
    };
    output: undefined;
  };
  /** Read a webhook's position and last error */
  getWebhook: {
    input: {
      id: string;
    };
    output: Webhook;
  };
  /** Export the tree or a subtree */
  exportTree: {
    input: {
      /** A set of options from the settings file. */
      preset?: string;
      /** The top of the subtree, by id or path. Without it, everything. */
      folder?: string;
      /** By default jsonl. It and json hold every kind of node; only zip has the files' bytes too. */
      format?: 'jsonl' | 'json' | 'csv' | 'neos' | 'xlsx' | 'skos' | 'zip';
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
    };
    output: Response;
  };
  /** Import a file */
  startImport: {
    input: {
      /** A set of options from the settings file. */
      preset?: string;
      /** The folder, by id or path, that takes the file's top folders. */
      under?: string;
      /** Check the file and report what would change. */
      dryRun?: boolean | string;
      /** Allow retitling, moving and overwriting what exists. */
      update?: boolean | string;
      /** Trash the folders below the imported ones that the file does not have. */
      prune?: boolean | string;
      /** Give siblings the order of the rows, or of a position column. */
      order?: boolean | string;
      /** Let an empty cell clear the stored value. */
      clearEmpty?: boolean | string;
      /** Create the parents that have no row. */
      createParents?: boolean | string;
      /** Put a row whose level above is empty below the nearest filled one. */
      closeGaps?: boolean | string;
      /** How the file says where a row belongs, if that is unclear: nested, parent, children, path, parentPath, levels, codeColumns, nestedSet, depth, codes, indented, categories, flat. */
      layout?:
        | 'nested'
        | 'parent'
        | 'children'
        | 'path'
        | 'parentPath'
        | 'levels'
        | 'codeColumns'
        | 'nestedSet'
        | 'depth'
        | 'codes'
        | 'indented'
        | 'categories'
        | 'flat';
      /** The line of the header, or 0 if there is none. */
      header?: number;
      /** Put before the file's ids, to keep them apart from others. */
      idPrefix?: string;
      /** The column of ids. */
      id?: string;
      /** The column of parents' ids. With several, the first that a file has. */
      parent?: string[] | string;
      /** The column of titles. */
      title?: string;
      /** The column of title paths. */
      path?: string;
      /** The column of refs, such as SKUs. With it, the table assigns them to folders. */
      ref?: string;
      /** The column of the categories of records or refs: title paths or ids, parted by |, ; or commas. */
      link?: string;
      /** Let a category's title path start at any depth, if only one folder fits. */
      partialPaths?: boolean | string;
      /** Of records or refs, take only the rows with COLUMN=VALUE or COLUMN!=VALUE. */
      where?: string;
      /** The column of parents' title paths. */
      parentPath?: string;
      /** What parts the steps of a path or a dotted code. */
      separator?: string;
      /** The columns of titles, one for each level, top first. */
      levels?: string[] | string;
      /** Columns to leave out. */
      ignore?: string[] | string;
      /** The node type of rows that name none. One of the kind record makes records. */
      type?: string;
      /** What parts the cells: a character, "tab", or "none" for a list. */
      delimiter?: string;
      /** The encoding of a file that is not Unicode, such as windows-1250. */
      encoding?: string;
      /** The keys under which nested JSON lists children. */
      children?: string[] | string;
      /** The sheet of a workbook. */
      sheet?: string;
      /** The decimal mark in numbers. */
      decimal?: 'point' | 'comma';
      /** The order of day and month in dates. */
      dateOrder?: 'dmy' | 'mdy';
      /** The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral. */
      dim?: string;
      file: string | Blob | ArrayBuffer | Uint8Array | ReadableStream<Uint8Array>;
    };
    output: Job;
  };
  /** List the jobs, newest first */
  listJobs: {
    input: {
      limit?: number;
      cursor?: string;
    };
    output: {
      items: Job[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Cancel a job */
  cancelJob: {
    input: {
      id: string;
    };
    output: Job;
  };
  /** Follow a job */
  getJob: {
    input: {
      id: string;
    };
    output: Job;
  };
  /** Read the index's state and lag */
  getIndexStatus: {
    input: Record<string, never>;
    output: IndexStatus;
  };
  /** Delete the generations that are not needed */
  cleanUpIndex: {
    input: Record<string, never>;
    output: Job;
  };
  /** Compare a folder's documents with what they should be */
  getIndexedFolder: {
    input: {
      /** An id, a path, or `externalId:VALUE`. */
      folder: string;
    };
    output: {
      folderId: string;
      points: {
        dim: Record<string, string>;
        state: 'ok' | 'missing' | 'stale' | 'surplus';
        version: number | null;
        differences: string[];
        indexed: Record<string, unknown> | null;
        expected: Record<string, unknown> | null;
      }[];
    };
  };
  /** Build a new generation and switch to it */
  rebuildIndex: {
    input: Record<string, never>;
    output: Job;
  };
  /** Return to the generation before */
  rollBackIndex: {
    input: Record<string, never>;
    output: Job;
  };
  /** Compare the index with the store */
  verifyIndex: {
    input: {
      /** Also mends the faults. */
      repair?: boolean;
    };
    output: Job;
  };
  /** End the session */
  signOut: {
    input: Record<string, never>;
    output: undefined;
  };
  /** Read who the caller is, and their rights */
  getSession: {
    input: Record<string, never>;
    output: Session;
  };
  /** Remember a point */
  updateSession: {
    input: {
      /** The point to remember, as `dim` is written. */
      dim: string | null;
    };
    output: Session;
  };
  /** Exchange a token or a JWT for a session */
  signIn: {
    input: {
      token?: string;
      /** The point to remember, as `dim` is written. */
      dim?: string | null;
    };
    output: Session;
  };
  /** List the tokens */
  listTokens: {
    input: {
      limit?: number;
      cursor?: string;
    };
    output: {
      items: Token[];
      nextCursor: string | null;
      total?: number;
    };
  };
  /** Make an API token */
  createToken: {
    input: {
      roles: string[];
      /** Shown in the journal. Tokens with one name are one caller. Default: the id. */
      name?: string;
      /** `null`: never. */
      expiresInDays?: number | null;
    };
    output: NewToken;
  };
  /** Revoke a token */
  revokeToken: {
    input: {
      id: string;
    };
    output: undefined;
  };
  /** Whether the process runs */
  checkHealth: {
    input: Record<string, never>;
    output: {
      status: 'ok';
    };
  };
  /** Read the Prometheus metrics */
  getMetrics: {
    input: Record<string, never>;
    output: Response;
  };
  /** Whether the store answers */
  checkReadiness: {
    input: Record<string, never>;
    output: {
      status: 'ok';
    };
  };
}
export interface Folder {
  id: string;
  externalId: string | null;
  parentId: string | null;
  kind: 'folder' | 'file' | 'record' | 'content';
  type: string;
  version: number;
  name: string;
  path: string;
  title: string;
  titlePath: string;
  aliases: string[];
  slug: string;
  /** The address at this point; null at dim=none, which is no point. */
  url: string | null;
  ancestors: {
    id: string;
    name: string;
    title: string;
    url: string | null;
  }[];
  /** The point asked for. */
  dim: Record<string, string>;
  /** The point whose variant answered; empty for the neutral variant. */
  variant: Record<string, string>;
  properties: Record<string, unknown>;
  file?: FileInfo;
  /** Of the kinds that were asked for: by default, folders. */
  hasChildren: boolean;
  /** No schedule hides it, or an ancestor, at this point now. */
  live: boolean;
  /** The nearest of the folder's own schedules that hold at this point. */
  schedule: Schedule | null;
  /** With `counts`: the different refs in the folder and all below it. */
  refCount?: number;
  createdAt: string;
  updatedAt: string;
}
export interface FileInfo {
  /** The SHA-256 of the bytes, in hex. */
  hash: string;
  size: number;
  mediaType: string;
  revision: number;
  status: 'pending' | 'ready' | 'encrypted' | 'unreadable';
  /** What could not be read, and why. */
  problem: string | null;
  /** Upright, in pixels. */
  width: number | null;
  height: number | null;
  pages: number | null;
  /** Always has title, author, keywords, taken and camera. */
  metadata: Record<string, unknown>;
  publicUrl: string | null;
  focus: {
    x: number;
    y: number;
  } | null;
  crops: {
    [k: string]: {
      x: number;
      y: number;
      width: number;
      height: number;
    };
  };
}
export interface Schedule {
  hidden: boolean;
  from: string | null;
  until: string | null;
  /** Present when it belongs to one point and those that fall back to it. */
  dim?: Record<string, string>;
}
export interface MergeResult {
  folder: Folder;
  dryRun: boolean;
  /** False when a dry run stopped early, so that its numbers are lower bounds. */
  complete: boolean;
  /** The children that were moved, each with all below it. */
  moved: number;
  /** The folders that were merged into others, the first one included. */
  merged: number;
  /** The variants that targets gained. */
  variants: number;
  /** The associations that were handed over. */
  associations: number;
  /** The nodes whose references now follow. */
  references: number;
  /** The entry of the emptied folder; null in a dry run. */
  trashId: string | null;
}
export interface FolderPage {
  items: Folder[];
  nextCursor: string | null;
  total?: number;
}
export interface Job {
  id: string;
  kind: string;
  state: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  actor: string;
  progress: {
    done: number;
    total: number | null;
    phase?: string;
    rate?: number;
    secondsLeft?: number;
  };
  result: unknown;
  error: {
    code: string;
    detail: string;
    details?: Record<string, unknown>;
  } | null;
  createdAt: string;
  updatedAt: string;
}
export interface FolderTree {
  id: string;
  externalId: string | null;
  parentId: string | null;
  kind: 'folder' | 'file' | 'record' | 'content';
  type: string;
  version: number;
  name: string;
  path: string;
  title: string;
  titlePath: string;
  aliases: string[];
  slug: string;
  /** The address at this point; null at dim=none, which is no point. */
  url: string | null;
  ancestors: {
    id: string;
    name: string;
    title: string;
    url: string | null;
  }[];
  /** The point asked for. */
  dim: Record<string, string>;
  /** The point whose variant answered; empty for the neutral variant. */
  variant: Record<string, string>;
  properties: Record<string, unknown>;
  file?: FileInfo;
  /** Of the kinds that were asked for: by default, folders. */
  hasChildren: boolean;
  /** No schedule hides it, or an ancestor, at this point now. */
  live: boolean;
  /** The nearest of the folder's own schedules that hold at this point. */
  schedule: Schedule | null;
  /** With `counts`: the different refs in the folder and all below it. */
  refCount?: number;
  createdAt: string;
  updatedAt: string;
  children: FolderTree[];
}
export interface Revision {
  /** The SHA-256 of the bytes, in hex. */
  hash: string;
  size: number;
  mediaType: string;
  revision: number;
  uploadedAt: string;
  uploadedBy: string;
}
export interface Usage {
  /** The folders that link the file by an association. */
  folders: Folder[];
  references: {
    id: string;
    externalId: string | null;
    parentId: string | null;
    kind: 'folder' | 'file' | 'record' | 'content';
    type: string;
    version: number;
    name: string;
    path: string;
    title: string;
    titlePath: string;
    aliases: string[];
    slug: string;
    /** The address at this point; null at dim=none, which is no point. */
    url: string | null;
    ancestors: {
      id: string;
      name: string;
      title: string;
      url: string | null;
    }[];
    /** The point asked for. */
    dim: Record<string, string>;
    /** The point whose variant answered; empty for the neutral variant. */
    variant: Record<string, string>;
    properties: Record<string, unknown>;
    file?: FileInfo;
    /** Of the kinds that were asked for: by default, folders. */
    hasChildren: boolean;
    /** No schedule hides it, or an ancestor, at this point now. */
    live: boolean;
    /** The nearest of the folder's own schedules that hold at this point. */
    schedule: Schedule | null;
    /** With `counts`: the different refs in the folder and all below it. */
    refCount?: number;
    createdAt: string;
    updatedAt: string;
    /** The properties that refer to the file. */
    via: string[];
  }[];
  /** False when a list was cut at its limit. */
  isComplete: boolean;
}
export interface SearchAnswer {
  total: number;
  /** The journal position up to which the index is complete. */
  seq: number;
  nextCursor: string | null;
  items: Hit[];
  facets: {
    [k: string]: FacetValue[];
  };
  /** Nothing matched as typed, so these hits are those that forgive typos. */
  approximate: boolean;
  /** With match=best: the words of the query that no hit has. */
  ignored?: string[];
  /** With match=all, when nothing has every word: the first five hits of match=best. */
  nearest?: Hit[];
  explain?: {
    engine: string;
    order: string[];
    query: unknown;
  };
}
export interface Hit {
  id: string;
  externalId: string | null;
  parentId: string | null;
  kind: 'folder' | 'file' | 'record' | 'content';
  type: string;
  version: number;
  name: string;
  path: string;
  title: string;
  titlePath: string;
  aliases: string[];
  slug: string;
  /** The address at this point; null at dim=none, which is no point. */
  url: string | null;
  ancestors: {
    id: string;
    name: string;
    title: string;
    url: string | null;
  }[];
  /** The point asked for. */
  dim: Record<string, string>;
  /** The point whose variant answered; empty for the neutral variant. */
  variant: Record<string, string>;
  properties: Record<string, unknown>;
  file?: FileInfo;
  /** Of the kinds that were asked for: by default, folders. */
  hasChildren: boolean;
  /** No schedule hides it, or an ancestor, at this point now. */
  live: boolean;
  /** The nearest of the folder's own schedules that hold at this point. */
  schedule: Schedule | null;
  /** With `counts`: the different refs in the folder and all below it. */
  refCount?: number;
  createdAt: string;
  updatedAt: string;
  score: number;
  /** For `title`, `titlePath`, `aliases.INDEX` and `properties.KEY` (`properties.KEY.INDEX` in a list): the start and end of each match, in UTF-16 code units. */
  highlights: {
    [k: string]: [number, number][];
  };
  /** Up to three passages of a file's text or a page's content that have the query. */
  snippets: {
    /** Plain text, never markup. */
    text: string;
    /** The start and end of each match, in UTF-16 code units. */
    highlights: [number, number][];
  }[];
  /** With explain: the parts of the score. */
  explanation?: {
    reason: string;
    score: number;
  }[];
}
export interface FacetValue {
  /** What selects it: a type, a ref, a property's value or range, or the id for `under`. */
  value: string;
  count: number;
  selected: boolean;
  /** In the tree facet. */
  title?: string;
  /** In the tree facet. */
  path?: string;
  /** The start of a range, which belongs to it. */
  from?: number | string;
  /** The end of a range, which does not. */
  to?: number | string;
}
export interface Suggestion {
  id: string;
  kind: 'folder' | 'file' | 'record' | 'content';
  type: string;
  name: string;
  path: string;
  title: string;
  titlePath: string;
  /** The address at this point; null at dim=none, which is no point. */
  url: string | null;
  /** For `title`, `titlePath`, `aliases.INDEX` and `properties.KEY` (`properties.KEY.INDEX` in a list): the start and end of each match, in UTF-16 code units. */
  highlights: {
    [k: string]: [number, number][];
  };
}
export interface Address {
  dim: Record<string, string>;
  locale: string;
  title: string;
  url: string;
}
export interface Variant {
  /** Empty for the neutral variant. */
  dim: Record<string, string>;
  title: string;
  aliases: string[];
  slug: string;
  identifier: string | null;
  properties: Record<string, unknown>;
  file?: Revision;
}
export interface Resolution {
  folder: Folder;
  /** Today's address; for a shortcut, that of its target, which may be outside. */
  url: string;
  moved: boolean;
  shortcut?: Folder;
}
export interface Schema {
  dimensions: {
    [k: string]: {
      default: string;
      values: {
        [k: string]: {
          label?: string;
          fallback?: string;
          locale?: string;
          excludes?: {
            [k: string]: string[];
          };
          segment?: string;
          host?: string;
        };
      };
      url?: 'path' | 'host';
    };
  };
  points: {
    dim: Record<string, string>;
    label: string;
    locale: string;
    fallbacks: Record<string, string>[];
    url: string;
  }[];
  nodeTypes: {
    [k: string]: {
      label: string;
      kind: 'folder' | 'file' | 'record' | 'content';
      superTypes: string[];
      children: string[] | null;
      properties: Record<string, PropertySettings>;
      open: boolean;
      filing: string | null;
    };
  };
  uniqueTitles: boolean;
}
export interface PropertySettings {
  type: 'text' | 'html' | 'keyword' | 'number' | 'boolean' | 'date' | 'reference' | 'json';
  list?: boolean;
  label?: string;
  default?: unknown;
  required?: boolean;
  shared?: boolean;
  private?: boolean;
  fallback?: boolean;
  enum?: (string | number)[];
  min?: number;
  max?: number;
  range?: string;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  searchable?: boolean;
  weight?: number;
  includeText?: boolean;
  elasticsearch?: Record<string, unknown>;
}
export interface Association {
  ref: string;
  folderId: string;
  /** Present when it belongs to one variant. */
  dim?: Record<string, string>;
  /** Present when this is the ref's primary folder. */
  primary?: true;
}
export interface TrashEntry {
  id: string;
  kind: 'folder' | 'variant';
  nodeKind: 'folder' | 'file' | 'record' | 'content';
  folderId: string;
  title: string;
  path: string;
  /** The point of a removed variant. */
  dim: Record<string, string> | null;
  deletedAt: string;
  deletedBy: string;
}
export interface ChangePage {
  items: Change[];
  nextCursor: string | null;
  /** The position up to which the journal was read: the next `after`. */
  seq: number;
}
export interface Change {
  seq: number;
  at: string;
  actor: string;
  kind:
    | 'created'
    | 'updated'
    | 'moved'
    | 'deleted'
    | 'restored'
    | 'purged'
    | 'associated'
    | 'dissociated'
    | 'settings'
    | 'reindexed';
  folderId: string | null;
  nodeKind: ('folder' | 'file' | 'record' | 'content') | null;
  fields: {
    field: string;
    dim?: Record<string, string>;
    from: unknown;
    to: unknown;
  }[];
}
export interface Webhook {
  id: string;
  url: string;
  /** A folder's id. */
  under: string | null;
  kinds:
    | (
        | 'created'
        | 'updated'
        | 'moved'
        | 'deleted'
        | 'restored'
        | 'purged'
        | 'associated'
        | 'dissociated'
        | 'settings'
        | 'reindexed'
      )[]
    | null;
  createdAt: string;
  /** Every change up to this journal position has been delivered, or was not asked for. */
  position: number;
  /** The journal entries after `position`. */
  behind: number;
  lastDeliveryAt: string | null;
  /** Cleared by the next delivery. */
  lastError: {
    at: string;
    message: string;
  } | null;
}
export interface NewWebhook {
  id: string;
  url: string;
  /** A folder's id. */
  under: string | null;
  kinds:
    | (
        | 'created'
        | 'updated'
        | 'moved'
        | 'deleted'
        | 'restored'
        | 'purged'
        | 'associated'
        | 'dissociated'
        | 'settings'
        | 'reindexed'
      )[]
    | null;
  createdAt: string;
  /** Every change up to this journal position has been delivered, or was not asked for. */
  position: number;
  /** The journal entries after `position`. */
  behind: number;
  lastDeliveryAt: string | null;
  /** Cleared by the next delivery. */
  lastError: {
    at: string;
    message: string;
  } | null;
  /** Signs the deliveries. It is shown only once. */
  secret: string;
}
export interface IndexStatus {
  seq: number;
  indexedSeq: number;
  lag: number;
  generation: string | null;
  points: {
    dim: Record<string, string>;
    alias: string;
    documents: number | null;
    itemsAlias: string;
    items: number | null;
  }[];
  previous: string | null;
  jobId: string | null;
  pinned: boolean;
  following: boolean;
  problem: string | null;
  rejected: {
    folderId: string;
    dim: Record<string, string>;
    reason: string;
  }[];
}
export interface Session {
  /** No token has been made yet, so everybody is an admin. */
  open: boolean;
  via: 'open' | 'anonymous' | 'bearer' | 'session';
  /** As the journal records it. */
  name: string;
  roles: string[];
  /** May do everything, whatever `grants` holds. */
  admin: boolean;
  grants: Grant[];
  /** The session's point, for requests without `dim`. */
  dim: string | null;
  /** In a session, writes send it in the header `Foldex-CSRF`. */
  csrfToken: string | null;
}
export interface Grant {
  actions: (
    | 'read'
    | 'browse'
    | 'create'
    | 'retitle'
    | 'rename'
    | 'edit'
    | 'move'
    | 'delete'
    | 'restore'
    | 'adopt'
    | 'associate'
  )[];
  /** An id or a path; `/` is the whole tree. */
  under: string;
  /** Without it, at every point. */
  points?: Record<string, string>[];
  only?: {
    [k: string]: (string | number | boolean)[];
  };
  except?: {
    [k: string]: (string | number | boolean)[];
  };
}
export interface Token {
  id: string;
  name: string;
  roles: string[];
  createdAt: string;
  expiresAt: string | null;
  revokedAt: string | null;
}
export interface NewToken {
  id: string;
  name: string;
  roles: string[];
  createdAt: string;
  expiresAt: string | null;
  revokedAt: string | null;
  /** Shown only this once. */
  token: string;
}
export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  removed: number;
  warnings: string[];
  dryRun: boolean;
  files: {
    name: string;
    format:
      | 'csv'
      | 'tsv'
      | 'xlsx'
      | 'json'
      | 'jsonl'
      | 'list'
      | 'foldex'
      | 'neos'
      | 'ods'
      | 'markdown'
      | 'yaml'
      | 'skos';
    encoding?: string;
    layout:
      | 'nested'
      | 'parent'
      | 'children'
      | 'path'
      | 'parentPath'
      | 'levels'
      | 'codeColumns'
      | 'nestedSet'
      | 'depth'
      | 'codes'
      | 'indented'
      | 'categories'
      | 'flat';
    /** Why this layout was chosen, where no header or option names it. */
    reason?: string;
    /** What parts the steps of a path or code. */
    separator?: string;
    rows: number;
    columns: {
      name: string;
      role:
        | 'id'
        | 'parent'
        | 'title'
        | 'path'
        | 'parentPath'
        | 'level'
        | 'type'
        | 'name'
        | 'externalId'
        | 'aliases'
        | 'depth'
        | 'children'
        | 'link'
        | 'property'
        | 'ignored';
      /** The point that the header names. */
      dim?: string;
    }[];
  }[];
  /** In a dry run, the first 100 changes of each action. */
  changes: {
    action: 'create' | 'update' | 'remove';
    titlePath: string;
    detail?: string;
  }[];
  /** The journal position after the import, for minSeq. */
  seq: number;
}
export interface RebuildResult {
  generation: string;
  folders: number;
  documents: number;
  rejected: {
    folderId: string;
    dim: Record<string, string>;
    reason: string;
  }[];
}
export interface RollbackResult {
  generation: string;
}
export interface CleanupResult {
  removed: string[];
}
export interface VerifyResult {
  generation: string;
  checked: number;
  missing: number;
  stale: number;
  surplus: number;
  repaired: number;
  ok: boolean;
  faults: {
    fault: 'missing' | 'stale' | 'surplus';
    folderId: string;
    dim: Record<string, string>;
  }[];
}
/** A refusal, as in RFC 9457. Some codes add further facts. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  /** Stable: programs branch on this. */
  code:
    | 'invalid_request'
    | 'invalid_dimension'
    | 'invalid_property'
    | 'invalid_file'
    | 'invalid_settings'
    | 'limit_exceeded'
    | 'unauthenticated'
    | 'forbidden'
    | 'folder_not_found'
    | 'not_in_dimension'
    | 'not_found'
    | 'name_taken'
    | 'slug_taken'
    | 'title_taken'
    | 'external_id_taken'
    | 'move_into_self'
    | 'not_empty'
    | 'in_use'
    | 'parent_not_in_dimension'
    | 'type_not_allowed'
    | 'ambiguous_title_path'
    | 'import_conflict'
    | 'shortcut_loop'
    | 'idempotency_key_reused'
    | 'rebuild_running'
    | 'rollback_impossible'
    | 'document_rejected'
    | 'job_cancelled'
    | 'cursor_expired'
    | 'version_mismatch'
    | 'too_large'
    | 'range_not_satisfiable'
    | 'rate_limited'
    | 'store_unusable'
    | 'store_unavailable'
    | 'search_unavailable'
    | 'index_behind'
    | 'overloaded'
    | 'provider_unavailable'
    | 'method_not_allowed'
    | 'internal';
  /** The cause, and what to do. */
  detail: string;
  /** Finds the request in the service's log. */
  requestId?: string;
  errors?: {
    field: string;
    message: string;
  }[];
  [k: string]: unknown;
}
