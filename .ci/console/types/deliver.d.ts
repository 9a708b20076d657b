// The types of delivering meter files.

export {};

declare global {
  type DeliveryPreview = Api["MeterDeliveryPreview"];

  /** The files at hand, with the options that they are read by. */
  interface Upload {
    element: HTMLElement;
    hasFiles: () => boolean;
    hasSeveral: () => boolean;
    isTold: (option: string) => boolean;
    answer: (answer: Api["Answer"], question: string) => void;
    showFaults: (faults: Api["Fault"][]) => void;
    /** `meter` is one whose values are wanted, however large the files are. */
    preview: (meter?: string) => Promise<DeliveryPreview>;
    deliver: (digest: string) => Promise<Api["NewMeterDelivery"]>;
    clear: () => void;
  }
}
