// The baseline for requests: Express with one call to MongoDB, and nothing else.
import express from 'express';
import { MongoClient } from 'mongodb';

const client = new MongoClient(process.env.MONGO_URL ?? '', { writeConcern: { w: 'majority' } });
const folders = client.db().collection<{ _id: string; path: string }>('plain');

express()
  .get('/readyz', (_req, res) => res.json({}))
  .get('/by-id/:id', async (req, res) => res.json(await folders.findOne({ _id: req.params.id })))
  .get('/by-path/:path', async (req, res) => res.json(await folders.findOne({ path: req.params.path })))
  .post('/folders', express.json(), async (req, res) =>
    res.status(201).json(await folders.insertOne({ ...req.body, _id: crypto.randomUUID() })),
  )
  .listen(Number(process.env.PORT), '127.0.0.1');
