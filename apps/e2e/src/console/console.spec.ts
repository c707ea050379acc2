// One gateway and one Chromium serve all of these, which is why they are one spec.
import { closeStage, openStage, reportFaults } from './stage';
import './serving.cases';
import './session.cases';
import './oidc.cases';
import './journey.cases';
import './editors.cases';
import './tokens.cases';
import './records.cases';
import './roles.cases';
import './accessibility.cases';

beforeAll(openStage, 180_000);
afterAll(closeStage);
afterEach(() => expect(reportFaults()).toEqual([]));
