import { ActionIcon, Button } from '@mantine/core';
import { useTimeout } from '@mantine/hooks';
import { Check, Copy } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { notifyFailure } from './notify';
import classes from './ui.module.css';

const CONFIRMATION_MS = 2000;

export function CopyButton({
  text,
  label = 'Copy',
  size,
}: {
  text: string;
  label?: string;
  size?: 'xs';
}): ReactNode {
  const { copied, copy } = useCopy(text);
  return (
    <Button
      variant="default"
      size={size}
      leftSection={copied ? <Check /> : <Copy />}
      onClick={copy}
    >
      {copied ? 'Copied' : label}
    </Button>
  );
}

function CopyIcon({ text, label }: { text: string; label: string }): ReactNode {
  const { copied, copy } = useCopy(text);
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      aria-label={copied ? 'Copied' : `Copy ${label}`}
      onClick={copy}
    >
      {copied ? <Check /> : <Copy />}
    </ActionIcon>
  );
}

export function CodeBlock({ label, code }: { label: string; code: string }): ReactNode {
  return (
    <div className={classes.code}>
      <pre tabIndex={0} role="group" aria-label={label}>
        {code}
      </pre>
      <CopyIcon text={code} label={label} />
    </div>
  );
}

/** Indented if it is JSON, and otherwise as it is. */
export function JsonBlock({ label, text }: { label: string; text: string }): ReactNode {
  try {
    return <CodeBlock label={label} code={JSON.stringify(JSON.parse(text), null, 2)} />;
  } catch {
    return <CodeBlock label={label} code={text} />;
  }
}

function useCopy(text: string): { copied: boolean; copy: () => void } {
  const [copied, setCopied] = useState(false);
  const reset = useTimeout(() => setCopied(false), CONFIRMATION_MS);
  const confirm = (): void => {
    setCopied(true);
    reset.start();
  };
  return { copied, copy: () => void writeClipboard(text).then(confirm, notifyFailure) };
}

/** A page on plain HTTP has no Clipboard API, and a gateway on a private network often is one. */
async function writeClipboard(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);

  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else works there
  const worked = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!worked)
    throw new Error('The browser refused to copy. Select the text and copy it yourself.');
}
