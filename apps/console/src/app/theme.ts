import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const CLOSE = { closeButtonProps: { 'aria-label': 'Close' } };
const OVERLAY = { overlayProps: { backgroundOpacity: 0.35 } };

// prettier-ignore
const colors = {
  brand: ['#eef2ff', '#e0e7ff', '#c7d2fe', '#a5b4fc', '#9aa4fb', '#6366f1', '#4f46e5', '#4338ca', '#3730a3', '#312e81'],
  red: ['#fef2f2', '#fee2e2', '#fecaca', '#fca5a5', '#f87171', '#ef4444', '#cf2222', '#b91c1c', '#991b1b', '#7f1d1d'],
  gray: ['#fafafa', '#f4f4f5', '#e9e9ec', '#e2e2e6', '#d4d4d8', '#a1a1aa', '#67676f', '#52525b', '#3f3f46', '#27272a'],
  dark: ['#ececef', '#c5c5cc', '#a1a1aa', '#71717a', '#2f2f36', '#26262c', '#1c1c21', '#141417', '#0f0f12', '#09090b'],
} as const;

export const theme = createTheme({
  colors,
  primaryColor: 'brand',
  primaryShade: 6,
  black: '#18181b',
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  fontFamily: "'Inter Variable', system-ui, sans-serif",
  fontFamilyMonospace: "'JetBrains Mono Variable', ui-monospace, monospace",
  headings: {
    fontWeight: '600',
    sizes: {
      h1: { fontSize: '1.375rem' },
      h2: { fontSize: '0.9375rem' },
      h3: { fontSize: '0.875rem' },
    },
  },
  components: {
    Text: { defaultProps: { size: 'sm' } },
    Anchor: { defaultProps: { size: 'sm' } },
    InputWrapper: {
      defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] },
    },
    Select: { defaultProps: { checkIconPosition: 'right' } },
    Menu: {
      defaultProps: { position: 'bottom-end', shadow: 'md', withInitialFocusPlaceholder: false },
    },
    Modal: { defaultProps: { ...CLOSE, ...OVERLAY, centered: true, padding: 'lg' } },
    Drawer: { defaultProps: { ...CLOSE, ...OVERLAY, position: 'right', size: 600, padding: 'lg' } },
    Notification: { defaultProps: { ...CLOSE, withBorder: true } },
    Tooltip: { defaultProps: { fz: 'xs', events: { hover: true, focus: true, touch: true } } },
  },
});

/** Each text color keeps a contrast of 4.5 to 1 on the surfaces of its scheme. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-placeholder': '#74747d',
    '--line': colors.gray[2],
    '--sunken': colors.gray[0],
    '--raised': colors.gray[1],
    '--good': '#146c37',
    '--warn': '#8a4b08',
    '--bad': colors.red[7],
    '--accent': colors.brand[6],
  },
  dark: {
    '--mantine-color-placeholder': '#8e8e98',
    '--mantine-color-error': colors.red[4],
    '--line': colors.dark[5],
    '--sunken': colors.dark[8],
    '--raised': colors.dark[6],
    '--good': '#5fd68b',
    '--warn': '#f5c451',
    '--bad': '#fb8b8b',
    '--accent': colors.brand[4],
  },
});
