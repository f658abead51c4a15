import type { z } from 'zod';
import * as Index from '../../../indexer/responses.ts';
import { NewToken, Token } from '../../access/tokens.ts';
import { Usage } from '../../files/requests.ts';
import { JobView } from '../../jobs/job-view.ts';
import { SchemaView } from '../../schema/schema-view.ts';
import { PropertySettings } from '../../schema/settings.ts';
import { FacetValue, Hit, SearchAnswer, Suggestion } from '../../search/responses.ts';
import { ImportResult } from '../../transfer/result.ts';
import * as Tree from '../../tree/model/responses.ts';
import { Operation } from '../../tree/operations/batch.ts';
import { NewWebhook, Webhook } from '../../webhooks/webhook.ts';
import { Problem } from '../router/problem.ts';
import { FolderPage, FolderTree, Grant, SessionView } from '../routes/schemas.ts';

/** The response schemas, by their names in the OpenAPI document and the client. */
export const NAMED_RESPONSES: Record<string, z.ZodType> = {
  Folder: Tree.FolderView,
  FolderPage,
  FolderTree,
  Schedule: Tree.ScheduleView,
  FileInfo: Tree.FileView,
  Revision: Tree.RevisionView,
  Usage,
  Variant: Tree.VariantView,
  Association: Tree.AssociationView,
  Address: Tree.AddressView,
  Resolution: Tree.Resolution,
  TrashEntry: Tree.TrashView,
  Change: Tree.ChangeView,
  ChangePage: Tree.ChangePage,
  Schema: SchemaView,
  PropertySettings,
  SearchAnswer,
  Hit,
  FacetValue,
  Suggestion,
  Job: JobView,
  ImportResult,
  IndexStatus: Index.IndexStatus,
  RebuildResult: Index.RebuildResult,
  RollbackResult: Index.RollbackResult,
  CleanupResult: Index.CleanupResult,
  VerifyResult: Index.VerifyResult,
  Session: SessionView,
  Grant,
  Token,
  NewToken,
  Webhook,
  NewWebhook,
  MergeResult: Tree.MergeResult,
  Problem,
};

export const NAMED_REQUESTS: Record<string, z.ZodType> = { BatchOperation: Operation };
