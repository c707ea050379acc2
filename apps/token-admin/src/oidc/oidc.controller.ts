import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Oidc, type ReplyOf, type RequestOf } from '@passgate/contracts';
import { Settings } from '@passgate/runtime';
import { OidcSignIn } from './oidc-sign-in';

@Controller()
export class OidcController {
  constructor(
    private readonly signIn: OidcSignIn,
    private readonly settings: Settings,
  ) {}

  @Serve(Oidc.isOn)
  isOn(): Promise<boolean> {
    return Promise.resolve(this.settings.oidc !== undefined);
  }

  @Serve(Oidc.begin)
  begin(request: RequestOf<typeof Oidc.begin>): Promise<ReplyOf<typeof Oidc.begin>> {
    return this.signIn.begin(request);
  }

  @Serve(Oidc.finish)
  finish(request: RequestOf<typeof Oidc.finish>): Promise<ReplyOf<typeof Oidc.finish>> {
    return this.signIn.finish(request);
  }
}
