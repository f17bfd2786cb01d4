export interface Progress {
  message: string;
  done?: number;
  total?: number;
}
