import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { type Folder, fieldErrorsOf, noticeSignOut } from '../data/api.ts';
import { Collision } from '../data/guarded-write.ts';
import { useWorkspace } from '../data/workspace.ts';
import {
  type FieldSpec,
  inputOf,
  isEqual,
  propertiesAmong,
  propertyFields,
  storedValue,
  type Typed,
  typedOf,
} from '../form/fields.ts';
import { saveEdit } from '../form/save-edit.ts';
import { useStore } from '../state/store.ts';
import { quoted, textOf } from '../ui/format.ts';
import { type Draft, drafts, setDraft } from './drafts.ts';

export interface FolderForm {
  /** The type that is chosen, which may not be saved yet. */
  type: string;
  properties: FieldSpec[];
  isDirty: boolean;
  isSaving: boolean;
  isSaved: boolean;
  errors: ReadonlyMap<string, string>;
  /** An error that no field shows in full. */
  failure: Error | null;
  read(spec: FieldSpec): Typed;
  change(spec: FieldSpec, value: Typed): void;
  add(spec: FieldSpec): void;
  save(): void;
  discard(): void;
}

/** The state of a folder's form. Untouched fields follow other users' changes. */
export function useFolderForm(folder: Folder, fixed: FieldSpec[]): FolderForm {
  const workspace = useWorkspace();
  const key = `${workspace.dim} ${folder.id}`;
  const kept = useStore(drafts).get(key);
  const draft: Draft = kept ?? { version: folder.version, before: new Map(), typed: new Map(), added: [] };
  const [errors, setErrors] = useState<ReadonlyMap<string, string>>(new Map());
  const type = String(draft.typed.get('type') ?? folder.type);
  // A property that is being edited keeps its editor, even if someone else removes it.
  const known = propertyFields(workspace.schema, type, { ...folder.properties, ...propertiesAmong(draft.before) });
  const properties = [...known, ...draft.added.filter(({ field }) => !known.some((spec) => spec.field === field))];
  const specs = [...fixed, ...properties];

  const saving = useMutation({
    mutationFn: (sent: Draft) => saveEdit(workspace, folder, sent, inputOf(specs, sent.typed).input),
    onSuccess: (saved, sent) => {
      // What was typed while the request was under way stays.
      const typed = new Map(
        [...(drafts.get().get(key)?.typed ?? [])].filter(([field, text]) => sent.typed.get(field) !== text),
      );
      const before = new Map([...typed.keys()].map((field) => [field, storedValue(saved, field)]));
      setDraft(key, { version: saved.version, before, typed, added: [] });
    },
    onError: (error) => {
      noticeSignOut(error);
      if (!(error instanceof Collision)) return setErrors(fieldErrorsOf(error));
      const current = drafts.get().get(key);
      if (current) setDraft(key, { ...current, before: new Map([...current.before, ...error.theirs]) });
      setErrors(new Map([...error.theirs].map(([field, value]) => [field, theirsText(value)])));
    },
  });
  const refused = [...fieldErrorsOf(saving.error).keys()];
  const isAtFields = refused.length > 0 && refused.every((field) => specs.some((spec) => spec.field === field));

  return {
    type,
    properties,
    errors,
    isDirty: !!kept,
    isSaving: saving.isPending,
    isSaved: saving.isSuccess && !kept,
    failure: isAtFields ? null : saving.error,
    read: ({ field, rule }) => draft.typed.get(field) ?? typedOf(rule, storedValue(folder, field)),
    change({ field, rule }, value) {
      const stored = storedValue(folder, field);
      const [typed, before] = [new Map(draft.typed).set(field, value), new Map(draft.before)];
      if (!before.has(field)) before.set(field, stored);
      if (isEqual(value, typedOf(rule, stored))) for (const map of [typed, before]) map.delete(field);
      setDraft(key, { ...draft, typed, before });
      setErrors(new Map([...errors].filter(([faulty]) => faulty !== field)));
    },
    add: (spec) => setDraft(key, { ...draft, added: [...draft.added, spec] }),
    save() {
      const { faults } = inputOf(specs, draft.typed);
      setErrors(faults);
      if (faults.size === 0 && kept && !saving.isPending) saving.mutate(draft);
    },
    discard() {
      setDraft(key, null);
      setErrors(new Map());
      saving.reset();
    },
  };
}

function theirsText(value: unknown): string {
  return value === null
    ? 'Someone else has cleared this.'
    : `Someone else has changed this to ${quoted(textOf(value))}.`;
}
