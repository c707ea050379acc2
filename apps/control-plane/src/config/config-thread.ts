import { parentPort, workerData } from 'node:worker_threads';
import { answerJob, type Job } from './read-config';

parentPort?.postMessage(answerJob(workerData as Job));
