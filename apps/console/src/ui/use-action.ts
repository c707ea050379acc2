import { useMutation } from '@tanstack/react-query';
import { notifyDone, notifyFailure } from './notify';

export interface Runner {
  /** `done` is what to say once it has worked. */
  run: (action: () => Promise<unknown>, done?: string) => void;
  isRunning: boolean;
}

/** For a change that needs no form and no question. */
export function useAction(): Runner {
  const { mutate, isPending } = useMutation({
    async mutationFn({ action, done }: { action: () => Promise<unknown>; done?: string }) {
      await action();
      if (done) notifyDone(done);
    },
    onError: notifyFailure,
  });
  return { run: (action, done) => mutate({ action, done }), isRunning: isPending };
}
