import { notifications } from '@mantine/notifications';

export function notifyDone(message: string): void {
  notifications.show({ message, color: 'teal', role: 'status' });
}

export function notifyFailure(error: Error): void {
  notifications.show({ message: error.message, color: 'red', autoClose: 10_000 });
}
