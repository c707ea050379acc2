import { Module } from '@nestjs/common';
import { ModelCaller } from './calls/model-caller';
import { Rests } from './calls/rests';
import { Metering } from './metering/metering';
import { Prices } from './prices/prices';
import { Projects } from './projects/projects';
import { Credentials } from './providers/credentials';
import { ModelRoutes } from './wrapper/model-routes';
import { Wrapper } from './wrapper/wrapper';
import { WrapperController } from './wrapper/wrapper-controller';

@Module({
  controllers: [WrapperController],
  providers: [Credentials, Metering, ModelCaller, ModelRoutes, Prices, Projects, Rests, Wrapper],
})
export class AiGatewayModule {}
