export { freePort } from '@passgate/embedded';
export { createDatabase, type TestDatabase } from './create-database';
export { eventually } from './eventually';
export { type HttpMock, type ReceivedRequest, startHttpMock } from './http-mock';
export { scratchFolder } from './scratch-folder';
export { startNats, startPostgres, type TestServer } from './servers';
export { startTcpRelay, type TcpRelay } from './tcp-relay';
export { startTestRun } from './test-run';
